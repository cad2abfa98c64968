/* A large file that all ranks write under another name, and that appears by rename. */
#ifndef HJDG_OUTPUT_TEMPORARY_H
#define HJDG_OUTPUT_TEMPORARY_H

#include "base/pool.h"

#include <mpi.h>
#include <stdint.h>

/* Collective. Creates the temporary file of `path` with room for `size` bytes, so that a full disk
 * shows before any rank writes. A temporary file that was not committed is removed when `pool` is
 * cleared. */
Status temporary_create(Pool *pool, MPI_Comm comm, const char *path, int64_t size,
                        char **temporary);

#endif
