#include "cli/command.h"
#include "cli/launch.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

enum { DEFAULT_LEVELS = 4 };

static void announce(int level, const hjdg_info *info, void *context) {
  (void)context;
  printf("solved level %d: %" PRId64 " cells\n", level, info->cells);
  fflush(stdout);
}

static void print_norm(double error, double order) {
  if (isnan(error))
    printf("  %9s", "-");
  else
    printf("  %9.3e", error);
  if (isnan(order))
    printf(" %5s", "-");
  else
    printf(" %5.2f", order);
}

static void print_study(const hjdg_study *study, const char *folder) {
  if (study->reference == HJDG_REFERENCE_EXACT) puts("Errors against the exact solution");
  if (study->reference == HJDG_REFERENCE_CHARACTERISTICS)
    puts("Errors against the solution by characteristics");
  if (study->reference == HJDG_REFERENCE_FINEST)
    printf("Errors against the finest run (characteristics do not serve: %s)\n", study->objection);
  printf("%5s %10s %8s  %9s order  %9s order  %9s order\n", "level", "cells", "steps", "l1", "l2",
         "linf");
  for (int level = 0; level < study->count; level++) {
    const hjdg_level *at = &study->levels[level];
    printf("%5d %10" PRId64 " %8" PRId64, level, at->info.cells, at->info.steps);
    print_norm(at->errors.l1, at->orders.l1);
    print_norm(at->errors.l2, at->orders.l2);
    print_norm(at->errors.linf, at->orders.linf);
    putchar('\n');
  }
  printf("table    %s/" HJDG_STUDY_TABLE "\n", folder);
  if (study->drawn) printf("picture  %s/" HJDG_STUDY_PICTURE "\n", folder);
}

static hjdg_status converge(const Arguments *arguments) {
  char room[PATH_MAX];
  hjdg_study_options options = {.levels = DEFAULT_LEVELS,
                                .folder = arguments_folder(arguments, room),
                                .solved = arguments->value[OPTION_QUIET] ? NULL : announce};
  if (arguments_count(arguments, OPTION_LEVELS, &options.levels) != HJDG_OK) return HJDG_BAD_INPUT;
  const hjdg_case source = {.file = arguments->operand, .settings = arguments_settings(arguments)};
  hjdg_study study;
  const hjdg_status status = conclude(hjdg_converge(MPI_COMM_WORLD, source, options, &study));
  if (status == HJDG_OK && options.solved && launch_is_first()) print_study(&study, options.folder);
  return status;
}

const Command command_converge = {
    .name = "converge",
    .operand = "CASE",
    .summary = "Tabulate errors and observed orders as the mesh is refined",
    .details = "It compares with `exact`, or else with characteristics while the solution is\n"
               "smooth, or else with the finest run.",
    .options = TAKES(OPTION_LEVELS) | TAKES(OPTION_OUT) | TAKES(OPTION_SET) | TAKES(OPTION_QUIET) |
               TAKES(OPTION_PETSC),
    .run = converge};
