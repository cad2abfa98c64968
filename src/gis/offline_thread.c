#include "gis/offline_thread.h"

#include "base/types.h"

#include <errno.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <locale.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

/* Some processors have one system call for all that concerns sockets. */
#ifndef SYS_socketcall
#define SYS_socketcall SYS_socket
#endif

static struct {
  pid_t process; /* that the thread runs in; a forked copy needs its own */
  pthread_t thread;
  sem_t asked, answered;
  Task *task;
  void *context;
  Status status;
  char message[MESSAGE_SIZE];
} worker;

/* Binds the calling thread, and any thread or process that it starts. */
static Status forbid_sockets(void *unused) {
  (void)unused;
  struct sock_filter steps[] = {
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
      BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_socket, 2, 0),
      BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_socketcall, 1, 0),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EACCES)};
  const struct sock_fprog filter = {COUNT_OF(steps), steps};
  if (prctl(PR_SET_NO_NEW_PRIVS, 1L, 0L, 0L, 0L) != 0 ||
      prctl(PR_SET_SECCOMP, (long)SECCOMP_MODE_FILTER, &filter) != 0)
    FAIL(
        STATUS_SYSTEM,
        "this system cannot keep GDAL off the network (seccomp: %s); use .asc, .npy and .csv files",
        strerror(errno));
  uselocale(newlocale(LC_ALL_MASK, "C", NULL));
  return STATUS_OK;
}

static void wait_for(sem_t *event) {
  while (sem_wait(event) != 0) continue; /* a signal's handler has run */
}

static void *serve(void *unused) {
  for (bool barred = false;;) {
    wait_for(&worker.asked);
    worker.status = barred ? STATUS_OK : forbid_sockets(unused);
    barred = worker.status == STATUS_OK;
    if (barred) worker.status = worker.task(worker.context);
    snprintf(worker.message, sizeof worker.message, "%s", status_message());
    sem_post(&worker.answered);
  }
  return NULL;
}

/* With all signals blocked, so that they reach the caller's threads. */
static Status start(void) {
  sigset_t all, callers;
  sigfillset(&all);
  sem_init(&worker.asked, 0, 0);
  sem_init(&worker.answered, 0, 0);
  pthread_sigmask(SIG_SETMASK, &all, &callers);
  const int error = pthread_create(&worker.thread, NULL, serve, NULL);
  pthread_sigmask(SIG_SETMASK, &callers, NULL);
  if (error) FAIL(STATUS_SYSTEM, "cannot start a thread for GDAL: %s", strerror(error));
  worker.process = getpid();
  return STATUS_OK;
}

Status offline_run(Task *task, void *context) {
  if (worker.process != getpid()) TRY(start());
  if (pthread_equal(pthread_self(), worker.thread)) return task(context);
  worker.task = task;
  worker.context = context;
  sem_post(&worker.asked);
  wait_for(&worker.answered);
  if (worker.status != STATUS_OK) FAIL(worker.status, "%s", worker.message);
  return STATUS_OK;
}
