#include "cli/command.h"
#include "cli/launch.h"

#include <inttypes.h>
#include <stdio.h>

#define MEGABYTE 1e6

static hjdg_status check(const Arguments *arguments) {
  int ranks = 1;
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  if (arguments_count(arguments, OPTION_RANKS, &ranks) != HJDG_OK) return HJDG_BAD_INPUT;
  const hjdg_case source = {.file = arguments->operand, .settings = arguments_settings(arguments)};
  hjdg_estimate estimate;
  const hjdg_status status = conclude(hjdg_check(MPI_COMM_WORLD, source, ranks, &estimate));
  if (status != HJDG_OK || !launch_is_first()) return status;
  printf("%s is valid\n", arguments->operand);
  printf("cells            %" PRId64 "\n", estimate.cells);
  printf("unknowns         %" PRId64 "\n", estimate.dofs);
  printf("steps            about %.0f, if the speeds stay as they start\n", estimate.steps);
  printf("memory per rank  about %.0f MB on %d rank%s\n", estimate.bytes_per_rank / MEGABYTE, ranks,
         ranks == 1 ? "" : "s");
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
