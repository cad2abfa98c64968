/* The little of HDF5 that checkpoints need. No function is collective. A failure says what went
 * wrong, but not where. */
#ifndef HJDG_OUTPUT_HDF5_FILE_H
#define HJDG_OUTPUT_HDF5_FILE_H

#include "base/pool.h"

#include <hdf5.h>
#include <stdbool.h>
#include <stdint.h>

typedef enum { HDF5_UPDATE, HDF5_READ } Hdf5Mode;

typedef struct {
  hid_t id;
  H5E_auto2_t caller_printer; /* HDF5 prints no errors while the file is open */
  void *caller_printer_data;
} Hdf5File;

/* After either, call hdf5_close whatever the outcome. In a new file, a dataset of `block` bytes or
 * more begins at a multiple of it. */
Status hdf5_create(const char *path, int64_t block, Hdf5File *file);
Status hdf5_open(const char *path, Hdf5Mode mode, Hdf5File *file);

/* Returns `so_far` if that is a failure, and else whether the file was closed cleanly. */
Status hdf5_close(Hdf5File *file, Status so_far);

bool hdf5_has(const Hdf5File *file, const char *name);

/* A dataset of one dimension, as a whole. */
Status hdf5_write_list(const Hdf5File *file, const char *name, hid_t type, int64_t count,
                       const void *items);
Status hdf5_read_list(Pool *pool, const Hdf5File *file, const char *name, hid_t type,
                      int64_t *count, void **items);

/* A dataset of doubles with two dimensions, for the caller to fill: once the file is closed, its
 * values belong row by row at `offset`. */
Status hdf5_reserve_matrix(const Hdf5File *file, const char *name, int64_t rows, int64_t columns,
                           int64_t *offset);

/* It is closed with `pool`, which must come before the file. */
Status hdf5_open_matrix(Pool *pool, const Hdf5File *file, const char *name, hid_t *matrix);

typedef struct {
  int64_t row, first, count;
} RowPart;

Status hdf5_read_part(hid_t matrix, RowPart part, double *values);

#endif
