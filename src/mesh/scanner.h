/* Reads the numbers of a Gmsh file, as text or binary.
 *
 * The first failure sticks: later reads give 0, so a caller checks `status` once per record. */
#ifndef HJDG_MESH_SCANNER_H
#define HJDG_MESH_SCANNER_H

#include "base/status.h"
#include "base/types.h"

#include <locale.h>
#include <stddef.h>

typedef struct {
  const char *name;
  const char *start, *next, *end; /* a zero byte lies at `end` */
  locale_t locale;                /* "C" */
  bool file_is_binary;
  bool binary; /* at this place; a binary file has stretches of text */
  bool swapped;
  int size_bytes; /* of a binary size_t */
  Status status;
} Scanner;

/* Records bad input at the current place, unless there is a failure already. Returns the status. */
PRINTF_LIKE(2) Status scan_fail(Scanner *scanner, const char *format, ...);

int scan_int(Scanner *scanner);
int64_t scan_size(Scanner *scanner); /* as text, it may be negative */
double scan_double(Scanner *scanner);
void scan_skip_doubles(Scanner *scanner, int64_t count);

/* Gives back `count` if the rest of the file can hold so many records of at least `numbers`
 * numbers, and else fails. A count that passed is safe to allocate for. */
int64_t scan_check_count(Scanner *scanner, int64_t count, int numbers, const char *things);

void scan_skip_blanks(Scanner *scanner);

/* Skips blanks, and then `word` if it comes next. */
bool scan_accept(Scanner *scanner, const char *word);

/* Moves to the start of the next line. */
void scan_skip_line(Scanner *scanner);

#endif
