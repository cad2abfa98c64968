/* A hash table from 64-bit keys to indices. */
#ifndef HJDG_MESH_INDEX_MAP_H
#define HJDG_MESH_INDEX_MAP_H

#include "base/pool.h"
#include "base/types.h"

enum { NOT_FOUND = -1 };

/* A zeroed IndexMap is empty. */
typedef struct {
  size_t count, capacity;
  struct IndexMapSlot *slots;
} IndexMap;

LocalIndex index_map_find(const IndexMap *map, uint64_t key);

/* Replaces any index that the key had. */
Status index_map_set(Pool *pool, IndexMap *map, uint64_t key, LocalIndex index);

/* One key from two numbers, ordered by `high` first. */
static inline uint64_t key_of_pair(int32_t high, int32_t low) {
  return (uint64_t)(uint32_t)high << 32 | (uint32_t)low;
}
static inline int32_t key_high(uint64_t key) { return (int32_t)(key >> 32); }
static inline int32_t key_low(uint64_t key) { return (int32_t)(key & UINT32_MAX); }

#endif
