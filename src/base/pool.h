/* Memory that is freed together, so that an early return leaks nothing.
 *
 * A constructor takes the pool that will own its result; there are no destructors. */
#ifndef HJDG_BASE_POOL_H
#define HJDG_BASE_POOL_H

#include "base/status.h"

#include <stddef.h>

/* A zeroed Pool is empty and ready for use. */
typedef struct {
  struct PoolEntry *newest;
} Pool;

/* Declares a pool that is cleared when it goes out of scope. */
#define SCRATCH(name) __attribute__((cleanup(pool_clear))) Pool name = {0}

/* Frees everything and runs the deferred calls, newest first. The pool stays usable. */
void pool_clear(Pool *pool);

/* Zeroed memory aligned to 64 bytes, or NULL with the message set. A count of 0 is fine. */
void *pool_allocate(Pool *pool, size_t count, size_t size);

/* Moves `memory` (which may be NULL) to an allocation of the new size; added room is zeroed.
 * On failure returns NULL, and the old memory stays in the pool. */
void *pool_resize(Pool *pool, void *memory, size_t count, size_t size);

/* Frees one allocation early. NULL is fine. */
void pool_release(Pool *pool, void *memory);

/* Calls `release(resource)` when the pool is cleared, or at once if this call fails. */
Status pool_defer(Pool *pool, void (*release)(void *), void *resource);

/* Cancels the deferred calls on a resource, which is the caller's from then on. */
void pool_cancel(Pool *pool, const void *resource);

/* Formats a new string. */
PRINTF_LIKE(3) Status pool_format(Pool *pool, char **text, const char *format, ...);

/* Point `pointer` at `count` elements, or return from the calling function. */
#define ALLOCATE(pool, pointer, count)                                                             \
  do {                                                                                             \
    (pointer) = pool_allocate((pool), (size_t)(count), sizeof *(pointer));                         \
    if (!(pointer)) return STATUS_SYSTEM;                                                          \
  } while (0)

#define RESIZE(pool, pointer, count)                                                               \
  do {                                                                                             \
    (pointer) = pool_resize((pool), (pointer), (size_t)(count), sizeof *(pointer));                \
    if (!(pointer)) return STATUS_SYSTEM;                                                          \
  } while (0)

/* Makes room for at least `count` elements, doubling `capacity` as needed. */
#define RESERVE(pool, pointer, capacity, count)                                                    \
  do {                                                                                             \
    if ((size_t)(count) > (capacity)) {                                                            \
      (capacity) = (size_t)(count) > 2 * (capacity) ? (size_t)(count) : 2 * (capacity);            \
      RESIZE(pool, pointer, capacity);                                                             \
    }                                                                                              \
  } while (0)

#endif
