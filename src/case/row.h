/* One line of a table, cut into cells. */
#ifndef HJDG_CASE_ROW_H
#define HJDG_CASE_ROW_H

#include <stdbool.h>
#include <stddef.h>

enum { COLUMN_LIMIT = 256 };

/* In the order of trying: a comma may also mark decimals, and blanks may also pad. */
#define SEPARATORS ";\t|, "

/* Without the quotes and blanks around it. */
typedef struct {
  const char *text;
  size_t length;
} Cell;

typedef struct {
  int count;       /* without the empty cells at the end; those past the limit are dropped */
  bool quote_open; /* at the end of the line */
  Cell cells[COLUMN_LIMIT];
} Row;

/* `line` ends at a newline or a zero. The separator ' ' stands for any run of blanks. */
void row_split(const char *line, char separator, Row *row);

/* In any letter case. `words` ends with NULL. */
bool cell_is_one_of(Cell cell, const char *const *words);

/* A heading such as "x (m)" without the part in brackets. */
Cell cell_without_unit(Cell cell);

bool cell_is_number(Cell cell);
int row_count_numbers(const Row *row);

#endif
