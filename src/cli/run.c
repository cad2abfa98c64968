#include "cli/solve.h"

static hjdg_status run(const Arguments *arguments) {
  char room[PATH_MAX];
  const hjdg_run_options options = solve_options(arguments, arguments_folder(arguments, room));
  const hjdg_case source = {.file = arguments->operand, .settings = arguments_settings(arguments)};
  hjdg_outcome outcome;
  return solve_conclude(hjdg_run(MPI_COMM_WORLD, source, options, &outcome), options, &outcome);
}

const Command command_run = {
    .name = "run",
    .operand = "CASE",
    .summary = "Solve a case, alone or under mpirun or srun",
    .details = "SIGUSR1, SIGTERM and Ctrl-C stop the run with a checkpoint.",
    .options = TAKES(OPTION_OUT) | TAKES(OPTION_FORCE) | TAKES(OPTION_SET) | TAKES(OPTION_QUIET) |
               TAKES(OPTION_PETSC),
    .stops_on_signal = true,
    .run = run};
