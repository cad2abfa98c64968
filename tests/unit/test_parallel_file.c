#include "input_checks.h"

#include "output/parallel_file.h"
#include "parallel/agree.h"

#include <sys/syscall.h>
#include <unistd.h>

enum { BLOCK = 16, APPENDS = 4, MOST_RANKS = 8, FILE_SIZE = 128 * BLOCK };

static char path[] = "parallel-XXXXXX";
static int writes[FILE_SIZE / BLOCK];
static enum { SOUND, SHORT_WRITES, FULL } disk;

/* Stands in for the C library's, to see the calls and to fail. */
// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
ssize_t pwrite(int descriptor, const void *bytes, size_t size, off_t offset) {
  if (disk == FULL) return write(-1, bytes, size);
  if (offset + size <= FILE_SIZE) writes[offset / BLOCK]++;
  return syscall(SYS_pwrite64, descriptor, bytes, disk == SHORT_WRITES ? 1 : size, offset);
}

static char byte_at(int64_t offset) { return (char)(1 + offset % 127); }

static void read_part(const void *offset, int64_t from, int64_t size, char *bytes) {
  for (int64_t i = 0; i < size; i++) bytes[i] = byte_at(*(const int64_t *)offset + from + i);
}

/* Parts are empty, shorter than a block, or several blocks long, and may end with one. */
static Status write_at_random(uint64_t *seed, int64_t start, int64_t *end) {
  static const int64_t choices[] = {0, 0, 0, 1, 3, BLOCK - 1, BLOCK, 2 * BLOCK, 3 * BLOCK + 4};
  SCRATCH(pool);
  const int rank = comm_rank(MPI_COMM_WORLD), ranks = comm_size(MPI_COMM_WORLD);
  assert_true(ranks <= MOST_RANKS);
  int64_t offsets[APPENDS] = {0}, sizes[APPENDS] = {0};
  *end = start;
  for (int i = 0; i < APPENDS * ranks; i++) {
    const int64_t size = choices[(int)random_between(seed, 0, COUNT_OF(choices))];
    if (i % ranks == rank) offsets[i / ranks] = *end, sizes[i / ranks] = size;
    *end += size;
  }
  MPI_Barrier(MPI_COMM_WORLD);
  if (rank == 0) assert_int_equal(truncate(path, 0), 0);
  memset(writes, 0, sizeof writes);
  ParallelFile *file = NULL;
  TRY(parallel_file_open(&pool, MPI_COMM_WORLD,
                         (ParallelFileSpec){path, "shown", BLOCK, start, *end - start}, &file));
  for (int i = 0; i < APPENDS; i++) parallel_file_append(file, sizes[i], read_part, offsets + i);
  return parallel_file_close(file);
}

static void assert_content(int64_t start, int64_t end) {
  SCRATCH(pool);
  Bytes bytes;
  assert_ok(file_read(&pool, path, FILE_SIZE, &bytes));
  assert_int_equal(bytes.size, end > start ? end : 0);
  for (size_t i = 0; i < bytes.size; i++)
    assert_int_equal(bytes.data[i], (int64_t)i < start ? 0 : byte_at((int64_t)i));
}

static void each_block_is_written_by_one_call(void **unused) {
  (void)unused;
  uint64_t seed = 1;
  for (int trial = 0; trial < 40; trial++) {
    int64_t start = trial % 2 ? trial : 0, end;
    assert_ok(write_at_random(&seed, start, &end));
    assert_content(start, end);
    MPI_Allreduce(MPI_IN_PLACE, writes, COUNT_OF(writes), MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    for (int i = 0; i < COUNT_OF(writes); i++)
      assert_int_equal(writes[i], end > start && (i + 1) * BLOCK > start && i * BLOCK < end);
  }
}

static void short_writes_are_completed_and_a_failure_reaches_all(void **unused) {
  (void)unused;
  uint64_t seed = 1, same_seed = 1;
  int64_t end;
  disk = SHORT_WRITES;
  assert_ok(write_at_random(&seed, 0, &end));
  assert_content(0, end);
  int lowest_writer = MOST_RANKS;
  for (int i = 0; i < COUNT_OF(writes); i++)
    if (writes[i]) lowest_writer = comm_rank(MPI_COMM_WORLD);
  MPI_Allreduce(MPI_IN_PLACE, &lowest_writer, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
  disk = comm_rank(MPI_COMM_WORLD) == lowest_writer ? FULL : SOUND;
  assert_int_equal(write_at_random(&same_seed, 0, &end), STATUS_SYSTEM);
  assert_holds(status_message(), "shown: cannot write");
  disk = SOUND;
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(each_block_is_written_by_one_call),
      cmocka_unit_test(short_writes_are_completed_and_a_failure_reaches_all)};
  MPI_Init(NULL, NULL);
  const bool first = comm_rank(MPI_COMM_WORLD) == 0;
  if (first) close(mkstemp(path));
  MPI_Bcast(path, sizeof path, MPI_CHAR, 0, MPI_COMM_WORLD);
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  if (first) unlink(path);
  MPI_Finalize();
  return failures;
}
