#include "mesh/scanner.h"

#include "base/text.h"

#include <inttypes.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_QUOTE = 24, MOST_DIGITS = 18 };

static const char CUT_SHORT[] = "the file ends too soon; it is truncated, so copy or save it again";

Status scan_fail(Scanner *scanner, const char *format, ...) {
  if (scanner->status != STATUS_OK) return scanner->status;
  char text[MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  scanner->status = STATUS_INPUT;
  if (scanner->file_is_binary)
    FAIL(STATUS_INPUT, "%s: byte %td: %s", scanner->name, scanner->next - scanner->start, text);
  int64_t line = 1;
  for (const char *at = scanner->start; at < scanner->next; at++) line += *at == '\n';
  FAIL(STATUS_INPUT, "%s:%" PRId64 ": %s", scanner->name, line, text);
}

static bool is_blank(char letter) { return letter == ' ' || (letter >= '\t' && letter <= '\r'); }

void scan_skip_blanks(Scanner *scanner) {
  while (is_blank(*scanner->next)) scanner->next++;
}

static void fail_on_word(Scanner *scanner, const char *expected) {
  const char *word = scanner->next;
  int length = 0;
  while (length < LONGEST_QUOTE && word[length] > ' ' && word[length] <= '~') length++;
  if (word + length == scanner->end)
    scan_fail(scanner, "%s", CUT_SHORT);
  else if (*word == '$')
    scan_fail(scanner,
              "%.*s comes before the section has all that its counts promise; save the "
              "mesh again",
              length, word);
  else
    scan_fail(scanner, "expected %s but found '%.*s'; save the mesh again", expected, length, word);
}

static int64_t text_integer(Scanner *scanner) {
  scan_skip_blanks(scanner);
  const bool negative = *scanner->next == '-';
  const char *digits = scanner->next + (negative || *scanner->next == '+'), *at = digits;
  int64_t value = 0;
  for (; text_is_digit(*at) && at - digits < MOST_DIGITS; at++) value = 10 * value + (*at - '0');
  if (at == digits || !is_blank(*at)) {
    fail_on_word(scanner, "a whole number");
    return 0;
  }
  scanner->next = at;
  return negative ? -value : value;
}

/* Leaves `value` as it is on failure. */
static void read_binary(Scanner *scanner, void *value, int size) {
  if (scanner->end - scanner->next < size) {
    scan_fail(scanner, "%s", CUT_SHORT);
    return;
  }
  if (scanner->swapped)
    for (int i = 0; i < size; i++) ((char *)value)[i] = scanner->next[size - 1 - i];
  else
    memcpy(value, scanner->next, size);
  scanner->next += size;
}

int scan_int(Scanner *scanner) {
  if (scanner->status != STATUS_OK) return 0;
  int32_t narrow = 0;
  if (scanner->binary) read_binary(scanner, &narrow, sizeof narrow);
  const int64_t value = scanner->binary ? narrow : text_integer(scanner);
  if (value >= -INT_MAX && value <= INT_MAX) return (int)value;
  scan_fail(scanner, "the number %" PRId64 " is out of range; save the mesh again", value);
  return 0;
}

int64_t scan_size(Scanner *scanner) {
  if (scanner->status != STATUS_OK) return 0;
  if (!scanner->binary) return text_integer(scanner);
  uint32_t narrow = 0;
  int64_t wide = 0;
  if (scanner->size_bytes == sizeof narrow) {
    read_binary(scanner, &narrow, sizeof narrow);
    return narrow;
  }
  read_binary(scanner, &wide, sizeof wide);
  return wide;
}

double scan_double(Scanner *scanner) {
  double value = 0;
  if (scanner->status != STATUS_OK) return value;
  if (scanner->binary) {
    read_binary(scanner, &value, sizeof value);
    return value;
  }
  scan_skip_blanks(scanner);
  char *after;
  value = strtod_l(scanner->next, &after, scanner->locale);
  if (!is_blank(*after)) {
    fail_on_word(scanner, "a number");
    return 0;
  }
  scanner->next = after;
  return value;
}

void scan_skip_doubles(Scanner *scanner, int64_t count) {
  for (int64_t i = 0; i < count && scanner->status == STATUS_OK; i++) scan_double(scanner);
}

int64_t scan_check_count(Scanner *scanner, int64_t count, int numbers, const char *things) {
  const int shortest_number = sizeof "0"; /* with the blank after it */
  if (count >= 0 && count <= (scanner->end - scanner->next) / (numbers * shortest_number))
    return count;
  scan_fail(scanner,
            "%" PRId64 " %s cannot fit in the rest of the file; it is truncated or the count is "
            "false, so copy or save it again",
            count, things);
  return 0;
}

bool scan_accept(Scanner *scanner, const char *word) {
  scan_skip_blanks(scanner);
  const size_t length = strlen(word);
  if (strncmp(scanner->next, word, length) != 0) return false;
  if (scanner->next + length != scanner->end && !is_blank(scanner->next[length])) return false;
  scanner->next += length;
  return true;
}

void scan_skip_line(Scanner *scanner) {
  const char *line_end = memchr(scanner->next, '\n', scanner->end - scanner->next);
  scanner->next = line_end ? line_end + 1 : scanner->end;
}
