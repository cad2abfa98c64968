#include "output/hdf5_file.h"

static void release_handle(void *handle) { H5Idec_ref(*(hid_t *)handle); }

/* Checks a new HDF5 object, and leaves it to `pool` to close. */
static Status own(Pool *pool, hid_t id, const char *name, hid_t *owned) {
  if (id < 0) FAIL(STATUS_SYSTEM, "HDF5 cannot reach `%s`", name);
  hid_t *handle;
  ALLOCATE(pool, handle, 1);
  *owned = *handle = id;
  return pool_defer(pool, release_handle, handle);
}

static Status open_file(const char *path, bool create, unsigned flags, int64_t block,
                        Hdf5File *file) {
  /* HDF5's exit handler crashes on a file that it failed to close, as on a full disk. */
  H5dont_atexit();
  H5Eget_auto2(H5E_DEFAULT, &file->caller_printer, &file->caller_printer_data);
  H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
  /* From the 1.8 format on, HDF5 checksums its own structures. */
  H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0))
  H5Pset_file_locking(access, false, true); /* the folder is locked, where locks work */
#endif
  H5Pset_alignment(access, block, block);
  file->id = create ? H5Fcreate(path, flags, H5P_DEFAULT, access) : H5Fopen(path, flags, access);
  H5Pclose(access);
  if (file->id < 0) FAIL(STATUS_SYSTEM, "HDF5 cannot open the file");
  return STATUS_OK;
}

Status hdf5_create(const char *path, int64_t block, Hdf5File *file) {
  return open_file(path, true, H5F_ACC_TRUNC, block, file);
}

Status hdf5_open(const char *path, Hdf5Mode mode, Hdf5File *file) {
  return open_file(path, false, mode == HDF5_READ ? H5F_ACC_RDONLY : H5F_ACC_RDWR, 1, file);
}

Status hdf5_close(Hdf5File *file, Status so_far) {
  const bool closed = file->id < 0 || H5Fclose(file->id) >= 0;
  H5Eset_auto2(H5E_DEFAULT, file->caller_printer, file->caller_printer_data);
  if (so_far == STATUS_OK && !closed) FAIL(STATUS_SYSTEM, "HDF5 cannot finish the file");
  return so_far;
}

static Status create_dataset(Pool *pool, const Hdf5File *file, const char *name, hid_t type,
                             int rank, const hsize_t *extents, hid_t *dataset) {
  hid_t space, creation;
  TRY(own(pool, H5Screate_simple(rank, extents, NULL), name, &space));
  TRY(own(pool, H5Pcreate(H5P_DATASET_CREATE), name, &creation));
  H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY);
  H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
  H5Pset_obj_track_times(creation, false);
  return own(pool, H5Dcreate2(file->id, name, type, space, H5P_DEFAULT, creation, H5P_DEFAULT),
             name, dataset);
}

Status hdf5_write_list(const Hdf5File *file, const char *name, hid_t type, int64_t count,
                       const void *items) {
  SCRATCH(scratch);
  hid_t list;
  TRY(create_dataset(&scratch, file, name, type, 1, (hsize_t[]){count}, &list));
  if (count > 0 &&
      (H5Dwrite(list, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, items) < 0 || H5Dflush(list) < 0))
    FAIL(STATUS_SYSTEM, "HDF5 cannot store `%s`", name);
  return STATUS_OK;
}

bool hdf5_has(const Hdf5File *file, const char *name) {
  return H5Lexists(file->id, name, H5P_DEFAULT) > 0;
}

Status hdf5_read_list(Pool *pool, const Hdf5File *file, const char *name, hid_t type,
                      int64_t *count, void **items) {
  SCRATCH(scratch);
  hid_t list, space;
  TRY(own(&scratch, H5Dopen2(file->id, name, H5P_DEFAULT), name, &list));
  TRY(own(&scratch, H5Dget_space(list), name, &space));
  *count = H5Sget_simple_extent_npoints(space);
  hsize_t file_size = 0;
  H5Fget_filesize(file->id, &file_size);
  if (*count < 0 || (hsize_t)*count > file_size) FAIL(STATUS_SYSTEM, "`%s` is too long", name);
  *items = pool_allocate(pool, (size_t)*count + 1, H5Tget_size(type));
  if (!*items) return STATUS_SYSTEM;
  if (*count > 0 && H5Dread(list, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, *items) < 0)
    FAIL(STATUS_SYSTEM, "HDF5 cannot read `%s`", name);
  return STATUS_OK;
}

Status hdf5_reserve_matrix(const Hdf5File *file, const char *name, int64_t rows, int64_t columns,
                           int64_t *offset) {
  SCRATCH(scratch);
  hid_t matrix;
  TRY(create_dataset(&scratch, file, name, H5T_NATIVE_DOUBLE, 2, (hsize_t[]){rows, columns},
                     &matrix));
  const haddr_t address = H5Dget_offset(matrix);
  if (address == HADDR_UNDEF) FAIL(STATUS_SYSTEM, "HDF5 cannot make room for `%s`", name);
  *offset = (int64_t)address;
  return STATUS_OK;
}

Status hdf5_open_matrix(Pool *pool, const Hdf5File *file, const char *name, hid_t *matrix) {
  return own(pool, H5Dopen2(file->id, name, H5P_DEFAULT), name, matrix);
}

Status hdf5_read_part(hid_t matrix, RowPart part, double *values) {
  SCRATCH(scratch);
  if (part.count == 0) return STATUS_OK;
  const hsize_t start[] = {part.row, part.first}, extents[] = {1, part.count};
  hid_t stored, held;
  TRY(own(&scratch, H5Dget_space(matrix), "cells", &stored));
  TRY(own(&scratch, H5Screate_simple(2, extents, NULL), "cells", &held));
  if (H5Sget_simple_extent_ndims(stored) != 2 ||
      H5Sselect_hyperslab(stored, H5S_SELECT_SET, start, NULL, extents, NULL) < 0 ||
      H5Dread(matrix, H5T_NATIVE_DOUBLE, held, stored, H5P_DEFAULT, values) < 0)
    FAIL(STATUS_SYSTEM, "HDF5 cannot read the cells");
  return STATUS_OK;
}
