#include "mesh/index_map.h"

#include "base/hash.h"

enum { FIRST_CAPACITY = 16 };

typedef struct IndexMapSlot {
  uint64_t key;
  LocalIndex index;
  bool used;
} Slot;

/* The slot that holds the key, or the free one where it belongs. */
static Slot *slot_for(const IndexMap *map, uint64_t key) {
  const size_t mask = map->capacity - 1;
  size_t place = hash_word(0, key) & mask;
  while (map->slots[place].used && map->slots[place].key != key) place = (place + 1) & mask;
  return &map->slots[place];
}

LocalIndex index_map_find(const IndexMap *map, uint64_t key) {
  if (map->count == 0) return NOT_FOUND;
  const Slot *slot = slot_for(map, key);
  return slot->used ? slot->index : NOT_FOUND;
}

static Status grow(Pool *pool, IndexMap *map) {
  IndexMap larger = {map->count, map->capacity ? 2 * map->capacity : FIRST_CAPACITY, NULL};
  ALLOCATE(pool, larger.slots, larger.capacity);
  for (size_t i = 0; i < map->capacity; i++)
    if (map->slots[i].used) *slot_for(&larger, map->slots[i].key) = map->slots[i];
  pool_release(pool, map->slots);
  *map = larger;
  return STATUS_OK;
}

Status index_map_set(Pool *pool, IndexMap *map, uint64_t key, LocalIndex index) {
  if (2 * map->count >= map->capacity) TRY(grow(pool, map));
  Slot *slot = slot_for(map, key);
  map->count += !slot->used;
  *slot = (Slot){key, index, true};
  return STATUS_OK;
}
