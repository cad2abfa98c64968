/* Text as people save it, and numbers that do not depend on the locale. */
#ifndef HJDG_BASE_TEXT_H
#define HJDG_BASE_TEXT_H

#include "base/pool.h"

#include <stdbool.h>

/* Gives UTF-8 with "\n" for every kind of line end and no byte-order mark. Reads UTF-8, UTF-16 and
 * UTF-32; other text is taken for Windows-1252, with a notice. `name` is for messages. */
Status text_decode(Pool *pool, const char *name, const char *bytes, size_t size, char **text);

/* Replaces, in place, typographic minus signs, quotation marks and spaces by those of ASCII. */
void text_simplify_signs(char *text);

/* Cuts the blanks off both ends, in place. */
char *text_trim(char *text);

typedef struct {
  const char *text; /* runs on to the end of the file */
  int number;       /* from 1 */
} TextLine;

/* After the last line, the text is empty. A "\r" stands for a line end that is to be passed over:
 * it is counted, and the line goes on. */
TextLine text_next_line(TextLine line);

/* Lowers the letters of ASCII, in place. */
void text_lower(char *text);

/* Of UTF-8, so that accented letters count too. */
bool text_same_in_any_case(const char *a, const char *b);

/* How many of the first `length` bytes to quote in a message: a few dozen, in whole characters. */
int text_excerpt(const char *text, size_t length);

static inline bool text_is_digit(char character) { return character >= '0' && character <= '9'; }

/* Reads the unsigned decimal number that `text` starts with, whose decimal mark is one of `marks`.
 * Returns its length, or 0 if there is none. */
size_t text_read_number(const char *text, const char *marks, double *value);

/* The seconds in M, M:S, H:M:S, D-H, D-H:M or D-H:M:S, as SLURM writes them. Negative if `text` is
 * none of these. */
double text_read_duration(const char *text);

/* Whether the unsigned number at `text` looks like 1,234: a thousand, or a little over one. */
bool text_may_group_thousands(const char *text, char mark);

typedef struct {
  char text[32];
} NumberText;

/* A short form that reads back to the same bits. */
NumberText text_from_number(double value);

#endif
