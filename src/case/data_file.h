/* A file of data that a case names, and what it takes to read one. */
#ifndef HJDG_CASE_DATA_FILE_H
#define HJDG_CASE_DATA_FILE_H

#include "base/types.h"

#include <string.h>

/* In a path, this and a name stand for an array of the calling program. */
#define ARRAY_PREFIX "array:"

typedef struct {
  const char *name;
  int64_t rows, columns;
  const double *values; /* [row * columns + column] */
} NamedArray;

/* What the inputs of a case share. Coordinate systems are known on the rank that reads. */
typedef struct {
  int array_count;
  const NamedArray *arrays;
  bool ignores_crs;      /* `crs: none`: all coordinates are plain numbers */
  const char *crs;       /* as WKT, the system that x and y are in; NULL if there is none */
  const char *typed_crs; /* the degrees that the mesh's file was in, if it had to be projected */
} InputContext;

typedef struct {
  const char *path;
  const char *layer;           /* of a file that holds several, or NULL */
  const InputContext *context; /* NULL leaves the coordinates as they are in the file */
} DataFile;

typedef struct {
  DataFile file;
  int band;     /* from 1; 0 if none was given */
  bool nearest; /* pixels are not to be blended */
  bool has_box; /* the outer edges, for a file that does not tell them */
  Point low, high;
} RasterFile;

/* The array that a path names, or NULL. */
static inline const NamedArray *context_array(const InputContext *context, const char *path) {
  if (!context || strncmp(path, ARRAY_PREFIX, strlen(ARRAY_PREFIX)) != 0) return NULL;
  for (int i = 0; i < context->array_count; i++)
    if (!strcmp(context->arrays[i].name, path + strlen(ARRAY_PREFIX))) return context->arrays + i;
  return NULL;
}

#endif
