#include "output/temporary.h"

#include "parallel/agree.h"

#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <unistd.h>

static Status reserve(Pool *pool, const char *path, char *temporary, int64_t size) {
  unlink(temporary); /* a rank of a killed job may still hold the old one open */
  const int descriptor = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (descriptor < 0) return file_write_failure(path, errno);
  /* A file system that cannot reserve room reports the lack of it when the ranks write. */
  const int error = fallocate(descriptor, 0, 0, size) == 0 ? 0 : errno;
  close(descriptor);
  TRY(pool_defer(pool, remove_file, temporary));
  const bool full = error == ENOSPC || error == EDQUOT || error == EFBIG;
  return full ? file_write_failure(path, error) : STATUS_OK;
}

Status temporary_create(Pool *pool, MPI_Comm comm, const char *path, int64_t size,
                        char **temporary) {
  TRY_ALL(comm, pool_format(pool, temporary, "%s" TEMPORARY_SUFFIX, path));
  TRY_ON_ROOT(comm, reserve(pool, path, *temporary, size));
  return STATUS_OK;
}
