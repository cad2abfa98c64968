#include "base/pool.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { ALIGNMENT = 64, HUGE_PAGE = 2 << 20 };

/* The address sanitizer sees only the whole allocation, so it is told of the slack on either side
 * of the memory, and gets a gap that keeps an underrun from the entry. */
#ifndef __has_feature
#define __has_feature(feature) 0
#endif
#if defined(__SANITIZE_ADDRESS__) || __has_feature(address_sanitizer)
#include <sanitizer/asan_interface.h>
enum { GAP = ALIGNMENT };
static void forbid(const char *from, const char *to) { ASAN_POISON_MEMORY_REGION(from, to - from); }
#else
enum { GAP = 0 };
static void forbid(const char *from, const char *to) { (void)from, (void)to; }
#endif

/* Sits GAP bytes before the memory that it describes. */
typedef struct PoolEntry {
  struct PoolEntry *older, *newer;
  void *allocation;
  size_t bytes;
  void (*release)(void *);
  void *resource;
} PoolEntry;

static PoolEntry *entry_of(void *memory) { return (PoolEntry *)((char *)memory - GAP) - 1; }

/* Faults on small pages are a third of the set-up of a large mesh. This is only a hint. */
static void ask_for_huge_pages(char *memory, size_t bytes) {
  const size_t lead = HUGE_PAGE - (uintptr_t)memory % HUGE_PAGE;
  if (bytes >= lead + HUGE_PAGE)
    madvise(memory + lead, (bytes - lead) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
}

void *pool_allocate(Pool *pool, size_t count, size_t size) {
  const size_t overhead = sizeof(PoolEntry) + GAP + ALIGNMENT;
  size_t bytes = 0;
  /* calloc leaves large allocations untouched, so unused room costs no resident memory. */
  char *allocation = __builtin_mul_overflow(count, size, &bytes) || bytes > PTRDIFF_MAX - overhead
                         ? NULL
                         : calloc(1, bytes + overhead);
  if (!allocation) {
    status_set_message(
        "out of memory: could not allocate %.0f MB; use more ranks or a smaller mesh",
        (double)count * (double)size / 1e6);
    return NULL;
  }
  char *memory = allocation + overhead - (uintptr_t)(allocation + overhead) % ALIGNMENT;
  ask_for_huge_pages(memory, bytes);
  forbid(memory - GAP, memory);
  forbid(memory + bytes, allocation + overhead + bytes);
  PoolEntry *entry = entry_of(memory);
  *entry = (PoolEntry){.older = pool->newest, .allocation = allocation, .bytes = bytes};
  if (pool->newest) pool->newest->newer = entry;
  pool->newest = entry;
  return memory;
}

void pool_release(Pool *pool, void *memory) {
  if (!memory) return;
  const PoolEntry entry = *entry_of(memory);
  if (entry.older) entry.older->newer = entry.newer;
  *(entry.newer ? &entry.newer->older : &pool->newest) = entry.older;
  if (entry.release) entry.release(entry.resource);
  free(entry.allocation);
}

void pool_clear(Pool *pool) {
  PoolEntry *entry = pool->newest;
  while (entry) {
    PoolEntry *older = entry->older;
    pool_release(pool, (char *)(entry + 1) + GAP);
    entry = older;
  }
}

void *pool_resize(Pool *pool, void *memory, size_t count, size_t size) {
  void *moved = pool_allocate(pool, count, size);
  if (moved && memory) {
    const size_t old_bytes = entry_of(memory)->bytes, new_bytes = entry_of(moved)->bytes;
    memcpy(moved, memory, old_bytes < new_bytes ? old_bytes : new_bytes);
    pool_release(pool, memory);
  }
  return moved;
}

Status pool_defer(Pool *pool, void (*release)(void *), void *resource) {
  void *memory = pool_allocate(pool, 0, 0);
  if (!memory) {
    release(resource);
    return STATUS_SYSTEM;
  }
  entry_of(memory)->release = release;
  entry_of(memory)->resource = resource;
  return STATUS_OK;
}

void pool_cancel(Pool *pool, const void *resource) {
  for (PoolEntry *entry = pool->newest; entry; entry = entry->older)
    if (entry->resource == resource) entry->release = NULL;
}

Status pool_format(Pool *pool, char **text, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
  va_end(arguments);
  char *formatted;
  ALLOCATE(pool, formatted, size);
  va_start(arguments, format);
  vsnprintf(formatted, size, format, arguments);
  va_end(arguments);
  *text = formatted;
  return STATUS_OK;
}
