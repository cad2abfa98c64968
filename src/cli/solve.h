/* What `run` and `resume` share. */
#ifndef HJDG_CLI_SOLVE_H
#define HJDG_CLI_SOLVE_H

#include "cli/command.h"

/* From now on SIGUSR1, SIGTERM and a first Ctrl-C ask for a checkpoint and a stop. Call it again
 * after loading a library that may have taken them over. */
void solve_catch_signals(void);

hjdg_run_options solve_options(const Arguments *arguments, const char *folder);

/* Reports how the run went, and returns `status`. */
hjdg_status solve_conclude(hjdg_status status, hjdg_run_options options,
                           const hjdg_outcome *outcome);

#endif
