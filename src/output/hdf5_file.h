/* The little of HDF5 that checkpoints need. A failure says what went wrong, but not where. */
#ifndef HJDG_OUTPUT_HDF5_FILE_H
#define HJDG_OUTPUT_HDF5_FILE_H

#include "base/pool.h"

#include <hdf5.h>
#include <stdint.h>

typedef enum { HDF5_CREATE, HDF5_UPDATE, HDF5_READ } Hdf5Mode;

typedef struct {
  hid_t id;
  H5E_auto2_t caller_printer; /* HDF5 prints no errors while the file is open */
  void *caller_printer_data;
} Hdf5File;

/* Opens the file on all ranks of `comm`, or with MPI_COMM_NULL on this process alone. Call
 * hdf5_close whatever the outcome. */
Status hdf5_open(MPI_Comm comm, const char *path, Hdf5Mode mode, Hdf5File *file);

/* Returns `so_far` if that is a failure, and else whether the file was closed cleanly. */
Status hdf5_close(Hdf5File *file, Status so_far);

/* A dataset of one dimension, as a whole. */
Status hdf5_write_list(const Hdf5File *file, const char *name, hid_t type, int64_t count,
                       const void *items);
Status hdf5_read_list(Pool *pool, const Hdf5File *file, const char *name, hid_t type,
                      int64_t *count, void **items);

/* A dataset of doubles with two dimensions. Creating and opening are collective. It is closed
 * with `pool`, which must come before the file. */
Status hdf5_create_matrix(Pool *pool, const Hdf5File *file, const char *name, int64_t rows,
                          int64_t columns, hid_t *matrix);
Status hdf5_open_matrix(Pool *pool, const Hdf5File *file, const char *name, hid_t *matrix);

typedef struct {
  int64_t row, first, count;
} RowPart;

/* Not collective. */
Status hdf5_write_part(hid_t matrix, RowPart part, const double *values);
Status hdf5_read_part(hid_t matrix, RowPart part, double *values);

#endif
