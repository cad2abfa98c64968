#include "cli/launch.h"
#include "cli/solve.h"

#include <fenv.h>
#include <stdio.h>
#include <string.h>

static const Command *const commands[] = {
    &command_run, &command_resume, &command_check, &command_converge, &command_mesh, &command_plot,
    NULL};

static const Command *find_command(const char *name) {
  const Command *const *command = commands;
  while (*command && strcmp((*command)->name, name) != 0) command++;
  return *command;
}

static void print_overview(void) {
  puts("Usage: hjdg COMMAND ...\n\n"
       "Solves Hamilton-Jacobi equations, phi_t + H = 0, by discontinuous Galerkin methods.\n\n"
       "Commands:");
  for (const Command *const *command = commands; *command; command++)
    printf("  %-8s %-4s  %s\n", (*command)->name, (*command)->operand, (*command)->summary);
  puts("\n`hjdg COMMAND --help` lists the options, and `hjdg --version` gives the version.\n\n"
       "Exit codes: 0 finished, 1 system failure, 2 bad input, 3 the solution broke down,\n"
       "75 stopped early with a checkpoint.");
}

static bool has_word(int count, char **words, const char *word) {
  for (int i = 0; i < count; i++)
    if (strcmp(words[i], word) == 0) return true;
  return false;
}

/* Returns whether the words asked for help or the version. `words` ends with NULL. */
static bool answer_at_once(int count, char **words) {
  const bool help_command = count > 0 && strcmp(words[0], "help") == 0;
  const bool help =
      help_command || has_word(count, words, "--help") || has_word(count, words, "-h");
  if (!help && !has_word(count, words, "--version")) return false;
  if (!launch_is_first()) return true;
  const Command *command = words[help_command] ? find_command(words[help_command]) : NULL;
  if (!help)
    printf("hjdg %s\n", hjdg_version());
  else if (command)
    command_print_help(command);
  else
    print_overview();
  return true;
}

static hjdg_status dispatch(const Command *command, int count, char **words) {
  if (count == 0) return complain("give a command; `hjdg --help` lists them");
  if (!command && strchr(words[0], '.'))
    return complain("%s: no such command; to solve a case, write `hjdg run %s`", words[0],
                    words[0]);
  if (!command) return complain("%s: no such command; `hjdg --help` lists them", words[0]);
  const char *settings[count], *petsc[count];
  Arguments arguments = {.settings = settings, .petsc = petsc};
  hjdg_status status = arguments_parse(command, count - 1, words + 1, &arguments);
  if (status == HJDG_OK && (command->options & TAKES(OPTION_PETSC)))
    status = conclude(hjdg_initialize(MPI_COMM_WORLD, arguments.petsc_count, arguments.petsc));
  return status == HJDG_OK ? command->run(&arguments) : status;
}

int main(int argc, char **argv) {
  fesetenv(FE_DFL_ENV); /* start-up code for fast math flushes tiny numbers to zero */
  const int count = argc - 1;
  char **words = argv + 1;
  if (answer_at_once(count, words)) return HJDG_OK;
  const Command *command = count > 0 ? find_command(words[0]) : NULL;
  const bool solves = command && command->stops_on_signal;
  if (solves) solve_catch_signals();
  const bool needs_mpi = !command || !command->without_mpi;
  hjdg_status status = needs_mpi ? launch_begin() : HJDG_OK;
  if (solves) solve_catch_signals(); /* again, since the libraries that MPI loads take some */
  if (status == HJDG_OK) status = dispatch(command, count, words);
  /* A report that could not be printed is a failure; a run has its files. */
  const bool printed = fflush(stdout) == 0 && !ferror(stdout);
  if (status == HJDG_OK && !printed && !solves) {
    perror("hjdg: error: cannot write to standard output");
    status = HJDG_SYSTEM_FAILURE;
  }
  if (needs_mpi) launch_end();
  return status;
}
