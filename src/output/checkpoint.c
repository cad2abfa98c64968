#include "output/checkpoint.h"

#include "base/hash.h"
#include "output/checkpoint_header.h"
#include "output/folder.h"
#include "output/id_order.h"
#include "output/parallel_file.h"
#include "output/temporary.h"
#include "parallel/agree.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

enum { HEADER_ROOM = 1 << 16 };

static const Domain *domain_of(const CellFields *arrays) { return arrays->items[0].layout.domain; }

static uint64_t checksum_arrays(const CellFields *arrays) {
  uint64_t hash = 0;
  for (int i = 0; i < arrays->count; i++) {
    const CellArray array = cell_field_array(arrays->items + i);
    hash = hash_word(hash, cell_array_checksum(&array));
  }
  return hash;
}

static Status load_array(MPI_Comm comm, const Hdf5File *file, IdOrder *order,
                         const CellArray *array) {
  SCRATCH(scratch);
  hid_t matrix = H5I_INVALID_HID;
  TRY_ALL(comm, hdf5_open_matrix(&scratch, file, array->name, &matrix));
  for (int i = 0; i < array->space->width; i++) {
    TRY_ALL(comm, hdf5_read_part(matrix, (RowPart){i, order->first, order->count}, order->run));
    TRY(id_order_deliver(order, array, i));
  }
  return STATUS_OK;
}

/* The arrays that a file of this format holds. With an obstacle, format 1 has one or two after phi
 * that no longer have a use, but that count in its checksum. */
static Status list_held(Pool *pool, const Hdf5File *file, int64_t format, const CellFields *wanted,
                        CellFields *held) {
  static const char *const RETIRED[] = {"contact", "floors"};
  *held = (CellFields){1, {wanted->items[0]}};
  for (int i = 0; format == 1 && i < COUNT_OF(RETIRED) && hdf5_has(file, RETIRED[i]); i++) {
    const CellField retired = {.name = RETIRED[i], .layout = space_by_cell(domain_of(wanted), 1)};
    double *unused;
    TRY(cell_fields_add(pool, held, retired, &unused));
  }
  for (int i = 1; i < wanted->count; i++)
    if (wanted->items[i].first_format <= format) held->items[held->count++] = wanted->items[i];
  return STATUS_OK;
}

static Status load_arrays(const char *path, int64_t format, const CellFields *wanted,
                          uint64_t *checksum) {
  SCRATCH(scratch);
  const Domain *domain = domain_of(wanted);
  IdOrder order;
  TRY(id_order_create(&scratch, domain, &order));
  Hdf5File file;
  CellFields held = *wanted;
  Status status = comm_agree(domain->comm, hdf5_open(path, HDF5_READ, &file));
  if (status == STATUS_OK)
    status = comm_agree(domain->comm, list_held(&scratch, &file, format, wanted, &held));
  for (int i = 0; i < held.count && status == STATUS_OK; i++) {
    const CellArray array = cell_field_array(held.items + i);
    status = load_array(domain->comm, &file, &order, &array);
  }
  TRY_ALL(domain->comm, hdf5_close(&file, status));
  *checksum = checksum_arrays(&held);
  return STATUS_OK;
}

static Status explain_writing(const PendingCheckpoint *pending, Status status) {
  if (status == STATUS_OK) return status;
  FAIL(status, "%s: cannot write: %s; check the space and permissions there", pending->path,
       status_message());
}

static Status reserve_arrays(const PendingCheckpoint *pending, const CellFields *arrays,
                             int64_t block, int64_t *offsets) {
  Hdf5File file;
  Status status = hdf5_create(pending->temporary, block, &file);
  for (int i = 0; i < arrays->count && status == STATUS_OK; i++) {
    const CellField *field = arrays->items + i;
    status = hdf5_reserve_matrix(&file, field->name, field->layout.width,
                                 domain_of(arrays)->global_cells, offsets + i);
  }
  return explain_writing(pending, hdf5_close(&file, status));
}

/* One coefficient at a time, which bounds the memory that the reordering takes. */
static Status store_array(ParallelFileSpec spec, IdOrder *order, const CellArray *array) {
  SCRATCH(scratch);
  ParallelFile *file = NULL;
  TRY(parallel_file_open(&scratch, array->space->domain->comm, spec, &file));
  for (int i = 0; i < array->space->width; i++) {
    TRY(id_order_collect(order, array, i));
    parallel_file_append_bytes(file, order->count * (int64_t)sizeof(double), order->run);
  }
  return parallel_file_close(file);
}

/* Rank 0 lays the file out through HDF5, and then all ranks fill in the values. */
static Status store_arrays(const PendingCheckpoint *pending, const CellFields *arrays) {
  SCRATCH(scratch);
  const int64_t block = parallel_file_block(pending->comm, pending->temporary);
  int64_t offsets[MAX_CELL_FIELDS] = {0};
  TRY_ON_ROOT(pending->comm, reserve_arrays(pending, arrays, block, offsets));
  MPI_Bcast(offsets, arrays->count, MPI_INT64_T, 0, pending->comm);
  IdOrder order;
  TRY(id_order_create(&scratch, domain_of(arrays), &order));
  for (int i = 0; i < arrays->count; i++) {
    const CellArray array = cell_field_array(arrays->items + i);
    const int64_t size =
        domain_of(arrays)->global_cells * array.space->width * (int64_t)sizeof(double);
    const ParallelFileSpec spec = {pending->temporary, pending->path, block, offsets[i], size};
    TRY(store_array(spec, &order, &array));
  }
  return STATUS_OK;
}

static Status name_checkpoint(Pool *pool, const char *folder, char **path) {
  return pool_format(pool, path, "%s/" CHECKPOINT_FILE, folder);
}

static Status name_files(Pool *pool, const char *folder, char **path, char **previous) {
  TRY(name_checkpoint(pool, folder, path));
  return pool_format(pool, previous, "%s/" PREVIOUS_CHECKPOINT_FILE, folder);
}

Status checkpoint_begin(Pool *pool, const char *folder, const CellFields *arrays,
                        PendingCheckpoint *pending) {
  const Domain *domain = domain_of(arrays);
  *pending = (PendingCheckpoint){.comm = domain->comm, .arrays_checksum = checksum_arrays(arrays)};
  TRY_ALL(domain->comm, name_files(pool, folder, &pending->path, &pending->previous));
  const int64_t size = cell_fields_bytes(arrays) + HEADER_ROOM;
  TRY(temporary_create(pool, domain->comm, pending->path, size, &pending->temporary));
  return store_arrays(pending, arrays);
}

static Status finish_pending(const PendingCheckpoint *pending, CheckpointHeader header) {
  header.arrays_checksum = pending->arrays_checksum;
  Hdf5File file;
  Status status = hdf5_open(pending->temporary, HDF5_UPDATE, &file);
  if (status == STATUS_OK) status = checkpoint_header_store(&file, header);
  TRY(explain_writing(pending, hdf5_close(&file, status)));
  /* A link, so that the checkpoint's name never lapses. Without links no previous one is kept. */
  if (access(pending->path, F_OK) == 0) {
    unlink(pending->previous);
    (void)!link(pending->path, pending->previous);
  }
  return file_commit(pending->temporary, pending->path);
}

Status checkpoint_commit(const PendingCheckpoint *pending, CheckpointHeader header) {
  TRY_ON_ROOT(pending->comm, finish_pending(pending, header));
  return STATUS_OK;
}

static Status refuse_checkpoint(const char *folder, const char *fault, const char *cause) {
  SCRATCH(scratch);
  char *path, *previous;
  TRY(name_files(&scratch, folder, &path, &previous));
  if (access(previous, F_OK) == 0)
    FAIL(STATUS_INPUT, "%s: %s: %s; to go back to the one before, rename %s to it and resume", path,
         fault, cause, previous);
  FAIL(STATUS_INPUT, "%s: %s: %s; restore a copy of it, or start again with `hjdg run --force`",
       path, fault, cause);
}

static Status explain_reading(const char *folder, Status status) {
  if (status == STATUS_OK) return status;
  const char *fault = status == STATUS_INPUT ? "cannot use the checkpoint" : "damaged checkpoint";
  return refuse_checkpoint(folder, fault, status_message());
}

static Status read_header(Pool *pool, const char *folder, CheckpointHeader *header) {
  char *path;
  TRY(name_checkpoint(pool, folder, &path));
  if (access(path, R_OK) != 0)
    return refuse_checkpoint(folder, "no checkpoint to resume from", strerror(errno));
  Hdf5File file;
  Status status = hdf5_open(path, HDF5_READ, &file);
  if (status == STATUS_OK) status = checkpoint_header_load(pool, &file, header);
  return explain_reading(folder, hdf5_close(&file, status));
}

static Status share_numbers(Pool *pool, MPI_Comm comm, Numbers *numbers) {
  Bytes bytes = {(char *)numbers->items, numbers->count * sizeof(double)};
  TRY(comm_share_bytes(pool, comm, &bytes));
  numbers->items = (double *)bytes.data;
  return STATUS_OK;
}

Status checkpoint_read_header(Pool *pool, MPI_Comm comm, const char *folder,
                              CheckpointHeader *header) {
  TRY_ON_ROOT(comm, read_header(pool, folder, header));
  MPI_Bcast(header, sizeof *header, MPI_BYTE, 0, comm);
  Bytes probes = {(char *)header->probes, header->probe_count * sizeof(Point)};
  TRY(comm_share_bytes(pool, comm, &header->case_text));
  TRY(comm_share_bytes(pool, comm, &header->petsc_options));
  TRY(comm_share_bytes(pool, comm, &header->build));
  TRY(comm_share_bytes(pool, comm, &header->probe_names));
  TRY(share_numbers(pool, comm, &header->ledger.snapshot_times));
  TRY(share_numbers(pool, comm, &header->ledger.front_times));
  TRY(share_numbers(pool, comm, &header->front_state));
  TRY(share_numbers(pool, comm, &header->adapt_record));
  TRY(comm_share_bytes(pool, comm, &probes));
  header->probes = (Point *)probes.data;
  return STATUS_OK;
}

static Status read_arrays(const char *folder, int64_t format, const CellFields *arrays,
                          uint64_t *checksum) {
  SCRATCH(scratch);
  char *path = NULL;
  TRY_ALL(domain_of(arrays)->comm, name_checkpoint(&scratch, folder, &path));
  return explain_reading(folder, load_arrays(path, format, arrays, checksum));
}

Status checkpoint_read_mesh(const char *folder, const CheckpointHeader *header,
                            const CellField *mesh) {
  uint64_t checksum = 0;
  TRY(read_arrays(folder, header->format, &(CellFields){1, {*mesh}}, &checksum));
  if (checksum == hash_word(0, header->mesh_checksum)) return STATUS_OK;
  return refuse_checkpoint(folder, "damaged checkpoint", "its mesh fails the checksum");
}

Status checkpoint_read_arrays(const char *folder, const CheckpointHeader *header,
                              const CellFields *arrays) {
  uint64_t checksum = 0;
  TRY(read_arrays(folder, header->format, arrays, &checksum));
  if (header->mesh_cells > 0) checksum = hash_word(checksum, header->mesh_checksum);
  if (checksum == header->arrays_checksum) return STATUS_OK;
  return refuse_checkpoint(folder, "damaged checkpoint", "its solution fails the checksum");
}
