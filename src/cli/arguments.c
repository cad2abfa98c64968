#include "cli/command.h"
#include "cli/launch.h"

#include <ctype.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct {
  const char *name, *value, *help; /* `value` is "" for a flag */
} options[OPTION_COUNT] = {
    [OPTION_OUT] = {"--out", "DIR", "the result folder (default: results/NAME for NAME.yaml)"},
    [OPTION_FORCE] = {"--force", "", "overwrite earlier results; other files stay"},
    [OPTION_SET] = {"--set", "KEY=VALUE", "override a key, such as output.every=0.1; repeatable"},
    [OPTION_RANKS] = {"--ranks", "N", "the number of ranks to estimate for"},
    [OPTION_LEVELS] = {"--levels", "N", "the number of meshes, each half as coarse (default: 4)"},
    [OPTION_JSON] = {"--json", "", "print JSON"},
    [OPTION_INTO] = {"--out", "DIR", "the folder for the pictures (default: that of the results)"},
    [OPTION_FORMAT] = {"--format", "FORMAT", "png (the default) or svg"},
    [OPTION_TIME] = {"--time", "T", "show the output nearest to T, instead of the last"},
    [OPTION_Y_DOWN] = {"--y-down", "", "let y grow downwards, as a depth does"},
    [OPTION_QUIET] = {"--quiet", "", "print only notices and errors"},
    [OPTION_PETSC] = {"-NAME", "[VALUE]", "an option for PETSc, such as -ts_type rk or -log_view"},
};

void command_print_help(const Command *command) {
  printf("Usage: hjdg %s %s [OPTION]...\n\n%s.\n%s\n\nOptions:\n", command->name, command->operand,
         command->summary, command->details);
  const int width = 16;
  for (int i = 0; i < OPTION_COUNT; i++)
    if (command->options & TAKES(i))
      printf("  %s %-*s %s\n", options[i].name, width - (int)strlen(options[i].name),
             options[i].value, options[i].help);
  printf("  %-*s  show this help\n", width, "--help");
}

static bool is_option(const char *word) {
  return word[0] == '-' && (word[1] == '-' || isalpha((unsigned char)word[1]));
}

static Option find_option(const Command *command, const char *word) {
  const size_t length = strcspn(word, "=");
  for (Option i = 0; i < OPTION_COUNT; i++) {
    const bool matches = i == OPTION_PETSC ? word[1] != '-'
                                           : strlen(options[i].name) == length &&
                                                 strncmp(word, options[i].name, length) == 0;
    if (matches && (command->options & TAKES(i))) return i;
  }
  return OPTION_COUNT;
}

static hjdg_status refuse_option(const Command *command, const char *word) {
  char known[256] = "";
  for (int i = 0; i < OPTION_PETSC; i++)
    if (command->options & TAKES(i))
      snprintf(known + strlen(known), sizeof known - strlen(known), "%s%s%s, ", options[i].name,
               *options[i].value ? " " : "", options[i].value);
  return complain("%s: `hjdg %s` has no such option; it takes %s--help", word, command->name,
                  known);
}

static hjdg_status refuse_operand(const Command *command, const char *word,
                                  const Arguments *arguments) {
  const char *remedy = "put quotes around a path or value that holds spaces";
  if (command->options & TAKES(OPTION_SET) && (strchr(word, '=') || arguments->setting_count))
    remedy = "write each setting as --set KEY=VALUE, in quotes if it holds spaces";
  if (!strncmp(word, "\u2013", strlen("\u2013")) || !strncmp(word, "\u2014", strlen("\u2014")))
    remedy = "retype this long dash as two plain ones";
  return complain("%s: `hjdg %s` takes one %s, and has %s already; %s", word, command->name,
                  command->operand, arguments->operand, remedy);
}

/* `next` is the word that follows, if it could be a value. `*took_next` tells if it was one. */
static hjdg_status parse_option(const Command *command, const char *word, const char *next,
                                Arguments *arguments, bool *took_next) {
  const Option option = find_option(command, word);
  if (option == OPTION_COUNT) return refuse_option(command, word);
  if (option == OPTION_PETSC) {
    arguments->petsc[arguments->petsc_count++] = word;
    if (next) arguments->petsc[arguments->petsc_count++] = next;
    *took_next = next != NULL;
    return HJDG_OK;
  }
  const char *equals = strchr(word, '=');
  const bool is_flag = !*options[option].value;
  if (is_flag && equals) return complain("%s: give %s without a value", word, options[option].name);
  *took_next = !is_flag && !equals;
  const char *value = is_flag ? "" : equals ? equals + 1 : next;
  if (!value || (!is_flag && !*value))
    return complain("%s needs a value: %s %s", word, options[option].name, options[option].value);
  if (equals && !strncmp(value, "~/", 2))
    return complain("%s: the shell expands no ~ after =; write %s %s", word, options[option].name,
                    value);
  arguments->value[option] = value;
  if (option == OPTION_SET) arguments->settings[arguments->setting_count++] = value;
  return HJDG_OK;
}

hjdg_status arguments_parse(const Command *command, int count, char **words, Arguments *arguments) {
  for (int i = 0; i < count; i++) {
    if (is_option(words[i])) {
      const char *next = i + 1 < count && !is_option(words[i + 1]) ? words[i + 1] : NULL;
      bool took_next = false;
      const hjdg_status status = parse_option(command, words[i], next, arguments, &took_next);
      if (status != HJDG_OK) return status;
      i += took_next;
    } else if (arguments->operand) {
      return refuse_operand(command, words[i], arguments);
    } else {
      arguments->operand = words[i];
    }
  }
  if (arguments->operand) return HJDG_OK;
  return complain("`hjdg %s` needs a %s%s; see `hjdg %s --help`", command->name, command->operand,
                  arguments->petsc_count > 0 ? ", before any PETSc option" : "", command->name);
}

hjdg_settings arguments_settings(const Arguments *arguments) {
  return (hjdg_settings){arguments->setting_count, arguments->settings};
}

const char *arguments_folder(const Arguments *arguments, char room[PATH_MAX]) {
  if (arguments->value[OPTION_OUT]) return arguments->value[OPTION_OUT];
  const char *name = basename(arguments->operand), *dot = strrchr(name, '.');
  snprintf(room, PATH_MAX, "results/%.*s",
           (int)(dot && dot > name ? (size_t)(dot - name) : strlen(name)), name);
  return room;
}

hjdg_status arguments_count(const Arguments *arguments, Option option, int *number) {
  const char *text = arguments->value[option];
  if (!text) return HJDG_OK;
  char *end;
  const long value = strtol(text, &end, 10);
  if (*end || value < 1 || value > INT_MAX)
    return complain("%s %s: give a whole number from 1 up", options[option].name, text);
  *number = (int)value;
  return HJDG_OK;
}
