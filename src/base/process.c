#include "base/process.h"

#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <spawn.h>
#include <stdbool.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { OUTPUT_LIMIT = 1 << 20 };

/* Variables that a child must not inherit. One that is linked to MPI, as gmsh is, would take them
 * for an order to join our job, and squeue would hide our job behind the user's filters. Those
 * that say where MPI or SLURM is installed, or which compiler mpicc wraps, must stay. */
#define WITHHELD "@(OMPI_@(MCA|COMM_WORLD)|PMI|PMIX|ORTE|SLURM|SQUEUE)_*"
#define KEPT "@(PMIX_?(INSTALL_)PREFIX=|SLURM_CONF|SLURM_JWT=)*"

static bool is_inherited(const char *variable) {
  return fnmatch(WITHHELD, variable, FNM_EXTMATCH) != 0 ||
         fnmatch(KEPT, variable, FNM_EXTMATCH) == 0;
}

static Status child_environment(Pool *pool, char ***environment) {
  size_t count = 0, kept = 0;
  while (environ[count]) count++;
  ALLOCATE(pool, *environment, count + 3);
  for (size_t i = 0; i < count; i++)
    if (is_inherited(environ[i])) (*environment)[kept++] = environ[i];
  (*environment)[kept++] = "OMPI_MCA_ess_singleton_isolated=1";
  (*environment)[kept] = "OMPI_MCA_orte_create_session_dirs=0";
  return STATUS_OK;
}

static void drain(int descriptor, Bytes *output) {
  char chunk[4096];
  ssize_t got;
  while ((got = read(descriptor, chunk, sizeof chunk)) != 0) {
    if (got < 0 && errno != EINTR) return;
    if (got < 0 || output->size + (size_t)got > OUTPUT_LIMIT) continue;
    memcpy(output->data + output->size, chunk, (size_t)got);
    output->size += (size_t)got;
  }
}

Status process_run(Pool *pool, const char *const *arguments, Bytes *output, int *exit_code) {
  SCRATCH(scratch);
  char **environment;
  TRY(child_environment(&scratch, &environment));
  *output = (Bytes){0};
  ALLOCATE(pool, output->data, OUTPUT_LIMIT + 1);
  int ends[2];
  if (pipe2(ends, O_CLOEXEC) != 0)
    FAIL(STATUS_SYSTEM, "cannot run %s: %s", arguments[0], strerror(errno));
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDERR_FILENO);
  pid_t child;
  const int error =
      posix_spawnp(&child, arguments[0], &actions, NULL, (char *const *)arguments, environment);
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  *exit_code = -1;
  if (!error) {
    drain(ends[0], output);
    int outcome = 0;
    while (waitpid(child, &outcome, 0) < 0 && errno == EINTR) continue;
    *exit_code = WIFEXITED(outcome) ? WEXITSTATUS(outcome) : 128 + WTERMSIG(outcome);
  }
  close(ends[0]);
  return STATUS_OK;
}
