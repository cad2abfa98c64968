#include "cli/command.h"
#include "cli/launch.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static void name_picture(const char *path, void *context) {
  (void)context;
  puts(path);
}

static hjdg_status plot(const Arguments *arguments) {
  const char *text = arguments->value[OPTION_TIME];
  char *end = NULL;
  const double time = text ? strtod(text, &end) : 0;
  if (end && (*end || !isfinite(time))) return complain("--time %s: give a number", text);
  if (!launch_is_first()) return HJDG_OK;
  const hjdg_plot_options options = {.destination = arguments->value[OPTION_INTO],
                                     .format = arguments->value[OPTION_FORMAT],
                                     .time = text ? &time : NULL,
                                     .drawn = name_picture};
  const unsigned flags = arguments->value[OPTION_Y_DOWN] ? HJDG_PLOT_Y_DOWN : 0;
  return conclude(hjdg_plot_with(arguments->operand, options, flags));
}

const Command command_plot = {
    .name = "plot",
    .operand = "DIR",
    .summary = "Draw the field, fronts, arrival times, mesh and history of a result",
    .details = "It draws what the folder holds, and prints the name of each picture.",
    .options =
        TAKES(OPTION_INTO) | TAKES(OPTION_FORMAT) | TAKES(OPTION_TIME) | TAKES(OPTION_Y_DOWN),
    .without_mpi = true,
    .run = plot};
