/* Fills a stretch of a file from all ranks as parallel file systems want it: in large, aligned
 * blocks, each from one rank in one call, so that no two nodes contend for a stripe or a page.
 *
 * MPI-IO would do that too, but Open MPI's cannot be kept from making files of its own for shared
 * pointers, and its collective writes miss a short write. All functions are collective. */
#ifndef HJDG_OUTPUT_PARALLEL_FILE_H
#define HJDG_OUTPUT_PARALLEL_FILE_H

#include "base/pool.h"

#include <mpi.h>
#include <stdint.h>

typedef struct ParallelFile ParallelFile;

/* The bytes in a block of the existing file `path`: a multiple of its file system's block size. */
int64_t parallel_file_block(MPI_Comm comm, const char *path);

typedef struct {
  const char *path, *shown; /* of the existing file, and as messages name it */
  int64_t block;
  int64_t offset, size; /* of the stretch, which the appended parts must fill exactly */
} ParallelFileSpec;

Status parallel_file_open(Pool *pool, MPI_Comm comm, ParallelFileSpec spec, ParallelFile **file);

/* Gives `size` bytes of a rank's part, from its byte `from` on. `bytes` has any alignment. */
typedef void PartReader(const void *context, int64_t from, int64_t size, char *bytes);

/* Appends the parts of all ranks, in the order of the ranks. A part may be empty. */
void parallel_file_append(ParallelFile *file, int64_t size, PartReader *read, const void *context);

/* The same for parts that lie in memory. */
void parallel_file_append_bytes(ParallelFile *file, int64_t size, const void *bytes);

/* Reports any write that failed. Otherwise every node has put its blocks on the disk. */
Status parallel_file_close(ParallelFile *file);

#endif
