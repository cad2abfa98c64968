/* The rank that has the first byte of a block gathers the rest from the others, and writes it. */
#include "output/parallel_file.h"

#include "parallel/agree.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>

/* The first is a multiple of Lustre's usual stripes; the second bounds the memory. */
enum { SMALLEST_BLOCK = 4 << 20, LARGEST_BLOCK = 64 << 20 };

enum { TAG = 0, NOT_OPEN = -1 };

struct ParallelFile {
  MPI_Comm comm;
  int rank, ranks;
  ParallelFileSpec spec;
  int descriptor; /* only a rank that has a block to write opens the file */
  int error;      /* the first on this rank, which goes on receiving so that no sender waits */
  char *gathered, *spare; /* a block each */
  int holder;             /* the writer of the block in which the last append ended */

  /* Of the append under way. */
  int64_t *starts; /* [rank]; after the last rank, its end */
  PartReader *read;
  const void *context;
};

typedef struct {
  int64_t first, end;
} Span;

int64_t parallel_file_block(MPI_Comm comm, const char *path) {
  int64_t block = SMALLEST_BLOCK;
  struct stat about;
  if (comm_rank(comm) == 0 && stat(path, &about) == 0 && about.st_blksize > 0 &&
      about.st_blksize <= LARGEST_BLOCK)
    block = howmany(block, about.st_blksize) * about.st_blksize;
  MPI_Bcast(&block, 1, MPI_INT64_T, 0, comm);
  return block;
}

static void abandon(void *resource) {
  const ParallelFile *file = resource;
  if (file->descriptor != NOT_OPEN) close(file->descriptor);
}

static Status create(Pool *pool, MPI_Comm comm, ParallelFileSpec spec, ParallelFile **created) {
  ParallelFile *file;
  ALLOCATE(pool, file, 1);
  *created = file;
  *file = (ParallelFile){comm, comm_rank(comm), comm_size(comm), spec, .descriptor = NOT_OPEN};
  ALLOCATE(pool, file->gathered, MIN(spec.block, spec.size));
  ALLOCATE(pool, file->spare, MIN(spec.block, spec.size));
  ALLOCATE(pool, file->starts, file->ranks + 1);
  file->starts[file->ranks] = spec.offset;
  return pool_defer(pool, abandon, file);
}

Status parallel_file_open(Pool *pool, MPI_Comm comm, ParallelFileSpec spec, ParallelFile **file) {
  return comm_agree(comm, create(pool, comm, spec, file));
}

static Span overlap(Span a, Span b) { return (Span){MAX(a.first, b.first), MIN(a.end, b.end)}; }

static Span part_of(const ParallelFile *file, int rank) {
  return (Span){file->starts[rank], file->starts[rank + 1]};
}

/* The first and the last block are cut to the stretch. */
static Span block_at(const ParallelFile *file, int64_t offset) {
  const ParallelFileSpec *spec = &file->spec;
  const int64_t first = offset - offset % spec->block;
  return overlap((Span){first, first + spec->block},
                 (Span){spec->offset, spec->offset + spec->size});
}

static int writer_of(const ParallelFile *file, Span block) {
  if (block.first < file->starts[0]) return file->holder;
  int rank = 0;
  while (file->starts[rank + 1] <= block.first) rank++;
  return rank;
}

static void read_own(const ParallelFile *file, Span span, char *bytes) {
  file->read(file->context, span.first - file->starts[file->rank], span.end - span.first, bytes);
}

/* Adds to `gathered` what this append has for the block. */
static void gather(const ParallelFile *file, Span block) {
  for (int rank = 0; rank < file->ranks; rank++) {
    const Span piece = overlap(part_of(file, rank), block);
    if (piece.first >= piece.end) continue;
    char *bytes = file->gathered + (piece.first - block.first);
    if (rank == file->rank)
      read_own(file, piece, bytes);
    else
      MPI_Recv(bytes, (int)(piece.end - piece.first), MPI_BYTE, rank, TAG, file->comm,
               MPI_STATUS_IGNORE);
  }
}

static void write_if_complete(ParallelFile *file, Span block, const char *bytes) {
  if (file->error || block.end > file->starts[file->ranks]) return;
  if (file->descriptor == NOT_OPEN) file->descriptor = open(file->spec.path, O_WRONLY | O_CLOEXEC);
  if (file->descriptor == NOT_OPEN) file->error = errno;
  for (int64_t at = block.first; at < block.end && !file->error;) {
    const ssize_t written =
        pwrite(file->descriptor, bytes + (at - block.first), (size_t)(block.end - at), at);
    if (written > 0)
      at += written;
    else if (written == 0 || errno != EINTR)
      file->error = written == 0 ? EIO : errno;
  }
}

/* The messages come first, so that no rank waits for another one's whole part to be written. */
static void write_parts(ParallelFile *file) {
  const Span own = part_of(file, file->rank);
  const Span first = block_at(file, own.first), last = block_at(file, own.end - 1);
  MPI_Request sending = MPI_REQUEST_NULL;
  if (own.first < own.end && writer_of(file, first) != file->rank) {
    const Span head = overlap(own, first);
    read_own(file, head, file->spare);
    MPI_Isend(file->spare, (int)(head.end - head.first), MPI_BYTE, writer_of(file, first), TAG,
              file->comm, &sending);
  }
  const Span begun = block_at(file, file->starts[0]);
  if (begun.first < file->starts[0] && file->holder == file->rank) {
    gather(file, begun);
    write_if_complete(file, begun, file->gathered);
  }
  const bool writes = own.first < own.end && last.first >= own.first;
  if (writes) gather(file, last);
  MPI_Wait(&sending, MPI_STATUS_IGNORE);
  if (!writes) return;
  for (int64_t at = first.first == own.first ? own.first : first.end; at < last.first;) {
    const Span block = block_at(file, at);
    read_own(file, block, file->spare);
    write_if_complete(file, block, file->spare);
    at = block.end;
  }
  write_if_complete(file, last, file->gathered);
}

void parallel_file_append(ParallelFile *file, int64_t size, PartReader *read, const void *context) {
  file->read = read;
  file->context = context;
  file->starts[0] = file->starts[file->ranks];
  MPI_Allgather(&size, 1, MPI_INT64_T, file->starts + 1, 1, MPI_INT64_T, file->comm);
  for (int rank = 0; rank < file->ranks; rank++) file->starts[rank + 1] += file->starts[rank];
  const int64_t end = file->starts[file->ranks];
  if (end == file->starts[0]) return;
  write_parts(file);
  file->holder = writer_of(file, block_at(file, end - 1));
}

static void read_memory(const void *context, int64_t from, int64_t size, char *bytes) {
  memcpy(bytes, (const char *)context + from, (size_t)size);
}

void parallel_file_append_bytes(ParallelFile *file, int64_t size, const void *bytes) {
  parallel_file_append(file, size, read_memory, bytes);
}

static Status close_here(ParallelFile *file) {
  if (file->descriptor != NOT_OPEN) {
    if (!file->error && fsync(file->descriptor) != 0 && errno != EINVAL) file->error = errno;
    if (close(file->descriptor) != 0 && !file->error) file->error = errno;
    file->descriptor = NOT_OPEN;
  }
  if (file->error == ENOENT)
    FAIL(STATUS_SYSTEM, "%s: rank %d does not find it; choose a folder that all nodes share",
         file->spec.shown, file->rank);
  return file->error ? file_write_failure(file->spec.shown, file->error) : STATUS_OK;
}

Status parallel_file_close(ParallelFile *file) { return comm_agree(file->comm, close_here(file)); }
