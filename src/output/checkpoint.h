/* checkpoint.h5: a header, and the cell fields in the order of their ids. */
#ifndef HJDG_OUTPUT_CHECKPOINT_H
#define HJDG_OUTPUT_CHECKPOINT_H

#include "base/file.h"
#include "output/quantity.h"
#include "stepper/actions.h"

/* A run without `adapt` has no use for the newest format, and writes the one before. */
enum { FIXED_MESH_FORMAT = 2, CHECKPOINT_FORMAT = 3 };

typedef struct {
  int64_t count;
  double *items;
} Numbers;

/* What has been written so far. A resumed run cuts the files back to this. */
typedef struct {
  double output_time, history_time;  /* of the last output and the last row; -1 if none */
  int64_t history_size, probes_size; /* bytes; known on rank 0 */
  Numbers snapshot_times, front_times;
  int64_t grid_count;
} Ledger;

/* Seconds of rank 0, over all the jobs of a run. */
typedef struct {
  double setup, stepping, output;
} Seconds;

/* Hashes of the inputs that a checkpoint does not hold. */
typedef struct {
  uint64_t mesh, fields;
} Fingerprints;

typedef struct {
  Bytes case_text, petsc_options;
  Bytes folder; /* the absolute path of the results when this was written; known on rank 0 */
  Bytes build;  /* what decides the last bits of the arithmetic, in words; empty if it is unknown */
  Fingerprints fingerprints;
  Progress progress;
  Ledger ledger;
  Seconds seconds;
  int64_t probe_count;
  const Point *probes;
  Bytes probe_names; /* as ProbeRows has them */
  Numbers front_state;

  /* Of an adapted mesh, which is the last array; else 0 and empty. */
  int64_t mesh_cells;
  uint64_t mesh_checksum;
  Numbers adapt_record;

  int64_t format; /* kept by this module, as is the next */
  uint64_t arrays_checksum;
} CheckpointHeader;

/* A checkpoint is written in two parts, so that its arrays may be older than its ledger. */
typedef struct {
  MPI_Comm comm;
  char *path, *previous, *temporary;
  uint64_t arrays_checksum;
} PendingCheckpoint;

/* All collective. A pending checkpoint that is not committed vanishes with `pool`. */
Status checkpoint_begin(Pool *pool, const char *folder, const CellFields *arrays,
                        PendingCheckpoint *pending);

/* Stores rank 0's header and replaces the checkpoint, which is kept as the previous one. */
Status checkpoint_commit(const PendingCheckpoint *pending, CheckpointHeader header);

Status checkpoint_read_header(Pool *pool, MPI_Comm comm, const char *folder,
                              CheckpointHeader *header);
Status checkpoint_read_mesh(const char *folder, const CheckpointHeader *header,
                            const CellField *mesh);

/* All but the mesh. */
Status checkpoint_read_arrays(const char *folder, const CheckpointHeader *header,
                              const CellFields *arrays);

#endif
