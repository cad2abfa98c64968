/* The commands of the program, and the command line that they share. */
#ifndef HJDG_CLI_COMMAND_H
#define HJDG_CLI_COMMAND_H

#include <hjdg.h>
#include <limits.h>

typedef enum {
  OPTION_OUT,
  OPTION_FORCE,
  OPTION_SET,
  OPTION_RANKS,
  OPTION_LEVELS,
  OPTION_JSON,
  OPTION_INTO,
  OPTION_FORMAT,
  OPTION_TIME,
  OPTION_Y_DOWN,
  OPTION_QUIET,
  OPTION_PETSC, /* any word with one dash, and its value */
  OPTION_COUNT
} Option;

#define TAKES(option) (1U << (option))

typedef struct {
  const char *operand;
  const char *value[OPTION_COUNT]; /* the last one given; "" for a flag; NULL if absent */
  int setting_count, petsc_count;
  const char **settings, **petsc; /* the caller makes room for every word */
} Arguments;

typedef struct {
  const char *name, *operand, *summary, *details;
  unsigned options;
  bool stops_on_signal; /* with a checkpoint, instead of being killed by it */
  bool without_mpi;
  /* Runs on every rank, and reports its own failure through conclude() or complain(). */
  hjdg_status (*run)(const Arguments *arguments);
} Command;

extern const Command command_run, command_resume, command_check, command_converge, command_mesh,
    command_plot;

/* `words` are those after the command's name. */
hjdg_status arguments_parse(const Command *command, int count, char **words, Arguments *arguments);

hjdg_settings arguments_settings(const Arguments *arguments);

/* The result folder: the one given, or else one named after the case and written to `room`. */
const char *arguments_folder(const Arguments *arguments, char room[PATH_MAX]);

/* The value of an option as a whole number from 1 up. Leaves `*number` alone if it is absent. */
hjdg_status arguments_count(const Arguments *arguments, Option option, int *number);

void command_print_help(const Command *command);

#endif
