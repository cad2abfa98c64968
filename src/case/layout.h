/* Where the points stand in a table: below which title and header, and in which columns. */
#ifndef HJDG_CASE_LAYOUT_H
#define HJDG_CASE_LAYOUT_H

#include "base/text.h"
#include "case/header.h"

typedef struct {
  char separator;
  int width;
  int column[2];   /* of x and y; that of y may be NO_COLUMN on an interval */
  TextLine first;  /* where the points start */
  int time_column; /* or NO_COLUMN */
} Layout;

/* `name` is for messages. */
Status layout_find(const char *name, const char *text, int dimension, Layout *layout);

/* The next line after `line` that is neither blank nor a comment. */
TextLine layout_next_row(TextLine line);

#endif
