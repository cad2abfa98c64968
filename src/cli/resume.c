#include "cli/solve.h"

static hjdg_status resume(const Arguments *arguments) {
  const hjdg_run_options options = solve_options(arguments, arguments->operand);
  hjdg_outcome outcome;
  const hjdg_status status =
      hjdg_resume(MPI_COMM_WORLD, arguments_settings(arguments), options, &outcome);
  return solve_conclude(status, options, &outcome);
}

const Command command_resume = {
    .name = "resume",
    .operand = "DIR",
    .summary = "Continue a run from its checkpoint, on any number of ranks",
    .details = "--set end_time=TIME extends a run. Its PETSc options for stepping still hold.",
    .options = TAKES(OPTION_SET) | TAKES(OPTION_QUIET) | TAKES(OPTION_PETSC),
    .stops_on_signal = true,
    .run = resume};
