/* Where the points stand in a table: below which title and header, and in which columns. */
#ifndef HJDG_CASE_LAYOUT_H
#define HJDG_CASE_LAYOUT_H

#include "base/file.h"
#include "base/text.h"
#include "case/header.h"

typedef struct {
  char separator;
  int width;
  int column[2];                /* of x and y; that of y may be NO_COLUMN on an interval */
  TextLine first;               /* where the points start */
  int time_column, name_column; /* or NO_COLUMN */
  bool in_degrees;              /* by its header */
} Layout;

/* Decodes a table so that each row is one line without remarks: within a quoted cell, "\r" stands
 * for a line end. Here and below, `name` is for messages. */
Status layout_prepare(Pool *pool, const char *name, Bytes bytes, char **text);

Status layout_find(const char *name, const char *text, int dimension, Layout *layout);

/* The next line after `line` that is neither blank nor a comment. */
TextLine layout_next_row(TextLine line);

/* The first separator that cuts the line into at least `least` numbers and nothing else, or failing
 * that, into so many among labels; or 0. Words and numbers between blanks are a sentence. */
char layout_separator(const char *line, int least);

/* Fails for a row that is broken, or has more than `width` cells. */
Status layout_split_row(const char *name, TextLine line, char separator, int width, Row *row);

#endif
