/* NumPy's .npy files of one or two dimensions. */
#ifndef HJDG_GIS_NPY_H
#define HJDG_GIS_NPY_H

#include "base/file.h"
#include "gis/window.h"

#define NPY_MARK "\x93NUMPY"

typedef struct {
  const char *name;
  FILE *stream;
  int64_t rows, columns; /* an array of one dimension is one row */
  int64_t start;         /* of the values, in bytes */
  char kind;             /* of a value: b, i, u or f */
  int size;
  bool big_endian, by_columns;
} NpyFile;

/* Reads the header, and checks that the stream is as long as it promises. */
Status npy_begin(const char *name, FILE *stream, NpyFile *file);

/* The same for a path, which stays open until `pool` is cleared. */
Status npy_open(Pool *pool, const char *path, NpyFile *file);

Status npy_read(const NpyFile *file, Window window, double *values);

/* Prints the header for doubles, which must follow row by row. */
void npy_print_header(FILE *stream, int64_t rows, int64_t columns);

#endif
