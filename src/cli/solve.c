#include "cli/solve.h"

#include "cli/launch.h"
#include "cli/progress.h"

#include <signal.h>

static volatile sig_atomic_t stop_requested;

static void request_stop(int signal_number) {
  (void)signal_number;
  stop_requested = true;
}

static bool should_stop(void *context) {
  (void)context;
  return stop_requested;
}

static bool under_nohup;

static void note_nohup(void) {
  struct sigaction hang_up;
  sigaction(SIGHUP, NULL, &hang_up);
  under_nohup = hang_up.sa_handler == SIG_IGN;
}

/* Runs before any library's constructor. That of UCX takes SIGHUP over, ignored or not. */
__attribute__((used, section(".preinit_array"))) static void (*const first_call)(void) = note_nohup;

void solve_catch_signals(void) {
  struct sigaction action = {.sa_handler = request_stop, .sa_flags = SA_RESTART};
  const int stops[] = {SIGUSR1, SIGUSR2, SIGTERM, SIGXCPU};
  for (size_t i = 0; i < sizeof stops / sizeof *stops; i++) sigaction(stops[i], &action, NULL);
  sigaction(SIGHUP, under_nohup ? &(struct sigaction){.sa_handler = SIG_IGN} : &action, NULL);
  action.sa_flags |= (int)SA_RESETHAND;
  sigaction(SIGINT, &action, NULL);
  /* A closed pipe must not end a run, and a limit on file size is an error like a full disk. */
  signal(SIGPIPE, SIG_IGN);
  signal(SIGXFSZ, SIG_IGN);
}

hjdg_run_options solve_options(const Arguments *arguments, const char *folder) {
  return (hjdg_run_options){.folder = folder,
                            .force = arguments->value[OPTION_FORCE] != NULL,
                            .progress = arguments->value[OPTION_QUIET] ? NULL : progress_show,
                            .should_stop = should_stop};
}

hjdg_status solve_conclude(hjdg_status status, hjdg_run_options options,
                           const hjdg_outcome *outcome) {
  if (status == HJDG_OK && options.progress && launch_is_first())
    progress_print_outcome(outcome, options.folder);
  return conclude(status);
}
