#include "cli/command.h"
#include "cli/launch.h"

#include <inttypes.h>
#include <stdio.h>

#define MEGABYTE 1e6

static void print_forecast(const hjdg_step_forecast *forecast) {
  if (forecast->hindrance) {
    printf("local steps      none, because of %s\n", forecast->hindrance);
    return;
  }
  if (forecast->levels > 1)
    printf("local steps      %d levels, with about %.1f times fewer cell updates\n",
           forecast->levels, forecast->gain);
  else
    printf("local steps      none; they would gain at most %.1f times\n", forecast->ideal_gain);
  printf("smallest step    near (%.6g, %.6g), in a cell %.2g across\n", forecast->x, forecast->y,
         forecast->size);
}

static hjdg_status check(const Arguments *arguments) {
  int ranks = 1;
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  if (arguments_count(arguments, OPTION_RANKS, &ranks) != HJDG_OK) return HJDG_BAD_INPUT;
  const hjdg_case source = {.file = arguments->operand, .settings = arguments_settings(arguments)};
  hjdg_estimate estimate;
  hjdg_step_forecast forecast;
  const hjdg_status status =
      conclude(hjdg_check_steps(MPI_COMM_WORLD, source, ranks, &estimate, &forecast));
  if (status != HJDG_OK || !launch_is_first()) return status;
  printf("%s is valid\n", arguments->operand);
  printf("cells            %" PRId64 "\n", estimate.cells);
  printf("unknowns         %" PRId64 "\n", estimate.dofs);
  const bool stepped = estimate.checkpoint_bytes > 0; /* `solve: arrival` keeps no state */
  if (stepped) {
    printf("steps            about %.0f, if the speeds stay as they start\n", estimate.steps);
    print_forecast(&forecast);
  }
  printf("memory per rank  about %.0f MB on %d rank%s\n", estimate.bytes_per_rank / MEGABYTE, ranks,
         ranks == 1 ? "" : "s");
  if (!stepped) return HJDG_OK;
  printf("checkpoint       %.1f MB\n", estimate.checkpoint_bytes / MEGABYTE);
  printf("kernel           %s\n",
         estimate.compiled ? "compiled and cached for this processor" : "interpreted");
  return HJDG_OK;
}

const Command command_check = {
    .name = "check",
    .operand = "CASE",
    .summary = "Validate a case, fill the kernel cache, and estimate steps and memory",
    .details = "It works on a coarse copy of the mesh, so it suits a login node.",
    .options = TAKES(OPTION_RANKS) | TAKES(OPTION_SET) | TAKES(OPTION_PETSC),
    .run = check};
