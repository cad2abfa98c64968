/* A CSV file of numbers that grows by rows, and can be cut back to an earlier size. */
#ifndef HJDG_OUTPUT_TABLE_H
#define HJDG_OUTPUT_TABLE_H

#include "base/file.h"
#include "output/probes.h"

#include <stdio.h>

typedef struct {
  const char *path;
  FILE *stream;
  int64_t size; /* in bytes */
} Table;

/* Keeps the first `size` bytes of the file, if it has so many. `pool` closes it. */
Status table_open(Pool *pool, const char *path, int64_t size, Table *table);

/* The first row brings the header. Numbers have 17 digits. */
Status table_add_row(Table *table, const Measures *row);

typedef struct {
  double time;
  const Probes *probes;
  Bytes names; /* one after the other, each with its zero; or empty */
  const Quantities *quantities;
  const double *values; /* [quantity][probe] */
} ProbeRows;

/* Adds a row for each probe, and flushes them. */
Status table_add_probes(Table *table, const ProbeRows *rows);

/* Hands the rows to the system, and if `durable` waits until they are on the disk. A zeroed table
 * has none. */
Status table_flush(Table *table, bool durable);

#endif
