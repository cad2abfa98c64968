#include "case/decimals.h"

#include "base/text.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static void note_mark(MarkUse *use, char mark, int line, const char *text, size_t length) {
  if (!memchr(text, mark, length)) return;
  if (!text_may_group_thousands(text, mark)) {
    use->surely_decimal = true;
  } else if (!use->doubtful_line) {
    use->doubtful_line = line;
    snprintf(use->doubtful, sizeof use->doubtful, "%.*s", (int)length, text);
  }
}

bool decimals_read(Decimals *decimals, int line, const char *text, size_t length, double *value) {
  const bool negative = length && text[0] == '-';
  const size_t sign = negative || (length && text[0] == '+');
  text += sign;
  length -= sign;
  const char *marks = memchr(text, ',', length) ? "," : ".";
  if (!length || text_read_number(text, marks, value) != length || !isfinite(*value)) return false;
  if (negative) *value = -*value;
  note_mark(*marks == ',' ? &decimals->comma : &decimals->point, *marks, line, text, length);
  return true;
}

Status decimals_check(const Decimals *decimals, const char *name) {
  const MarkUse *point = &decimals->point, *comma = &decimals->comma, *doubt = NULL;
  if (point->doubtful_line && comma->surely_decimal && !point->surely_decimal) doubt = point;
  if (comma->doubtful_line && (point->surely_decimal || !comma->surely_decimal)) doubt = comma;
  if (!doubt) return STATUS_OK;
  FAIL(STATUS_INPUT,
       "%s:%d: the %s in '%s' may mark decimals or thousands; save the file with decimal points "
       "and without thousands separators",
       name, doubt->doubtful_line, doubt == point ? "point" : "comma", doubt->doubtful);
}
