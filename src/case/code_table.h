/* Values by class code, such as the rate of spread in each kind of fuel. */
#ifndef HJDG_CASE_CODE_TABLE_H
#define HJDG_CASE_CODE_TABLE_H

#include "base/file.h"

#include <stdbool.h>

enum { CODE_TABLE_SIZE_LIMIT = 16 << 20 }; /* bytes */

typedef struct {
  double code, value;
} CodeEntry;

typedef struct {
  int count;
  CodeEntry *entries; /* by rising code, once finished */
  bool has_default;
  double default_value;
} CodeTable;

/* From CSV. `column` is the heading of the values, or NULL. `name` is for messages. */
Status code_table_parse(Pool *pool, const char *name, Bytes bytes, const char *column,
                        CodeTable *table);

/* Sorts the entries, and fails if a code has two values. */
Status code_table_finish(CodeTable *table);

/* NAN if the table lacks the code. */
double code_table_value(const CodeTable *table, double code);

#endif
