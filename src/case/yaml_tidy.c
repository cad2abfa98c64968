#include "case/yaml_tidy.h"

#include <stdbool.h>
#include <string.h>

static const char BLANKS[] = " \t";

static void replace_no_break_spaces(char *text) {
  char *to = text;
  for (const char *from = text; *from; to++) {
    const bool replace = !strncmp(from, NO_BREAK_SPACE, strlen(NO_BREAK_SPACE));
    *to = replace ? ' ' : *from;
    from += replace ? strlen(NO_BREAK_SPACE) : 1;
  }
  *to = '\0';
}

static char *next_line(char *line) {
  char *end = strchrnul(line, '\n');
  return *end ? end + 1 : end;
}

static bool is_blank_or_comment(const char *line) {
  return strchr("#\n", line[strspn(line, BLANKS)]);
}

static bool indents_with_spaces(char *text) {
  for (char *line = text; *line; line = next_line(line))
    if (!is_blank_or_comment(line) && memchr(line, ' ', strspn(line, BLANKS))) return true;
  return false;
}

/* YAML takes a minus and a space for the start of a list, which cannot follow a key on its line. */
static void join_leading_minus(char *line) {
  char *colon = line + strcspn(line, ":\"'#\n");
  if (*colon != ':' || !strspn(colon + 1, BLANKS)) return;
  char *minus = colon + 1 + strspn(colon + 1, BLANKS);
  if (*minus != '-' || is_blank_or_comment(minus + 1)) return;
  *minus = ' ';
  minus[strspn(minus + 1, BLANKS)] = '-';
}

void yaml_tidy(char *text) {
  replace_no_break_spaces(text);
  /* Beside spaces, the depth of a tab is a matter of the editor. */
  const bool tabs_are_clear = !indents_with_spaces(text);
  for (char *line = text; *line; line = next_line(line)) {
    if (tabs_are_clear || is_blank_or_comment(line)) memset(line, ' ', strspn(line, BLANKS));
    join_leading_minus(line);
  }
}
