#include "forest/border.h"

#include "mesh/index_map.h"

#include <stdlib.h>
#include <string.h>

int find_run(const GlobalId *ids, int count, GlobalId id) {
  int low = 0, high = count;
  while (high - low > 1) {
    const int middle = low + (high - low) / 2;
    *(ids[middle] <= id ? &low : &high) = middle;
  }
  return low;
}

LocalIndex border_find_ghost(const Border *border, GlobalId id) {
  return find_run(border->ghost_id, border->ghosts, id);
}

typedef struct {
  int64_t *items;
  size_t count, capacity;
} List;

static Status append(Pool *pool, List *list, int64_t item) {
  RESERVE(pool, list->items, list->capacity, list->count + 1);
  list->items[list->count++] = item;
  return STATUS_OK;
}

static int compare_items(const void *a, const void *b) {
  const int64_t left = *(const int64_t *)a, right = *(const int64_t *)b;
  return (left > right) - (left < right);
}

static LocalIndex sort_distinct(List *list) {
  if (list->count == 0) return 0;
  qsort(list->items, list->count, sizeof *list->items, compare_items);
  LocalIndex kept = 1;
  for (size_t i = 1; i < list->count; i++)
    if (list->items[i] != list->items[kept - 1]) list->items[kept++] = list->items[i];
  return kept;
}

/* `readers` gets pairs of a rank and a leaf that touches one of that rank's. */
static Status list_remote_links(Pool *pool, const Forest *forest, List *ghosts, List *readers) {
  const GlobalId first = forest->first[forest->rank], end = first + forest->count;
  for (LocalIndex leaf = 0; leaf < forest->count; leaf++)
    for (int face = 0; face < forest->faces; face++) {
      const GlobalId id = forest->leaves[leaf].neighbour[face];
      if (id == NO_NEIGHBOUR || (id >= first && id < end)) continue;
      const int owner = find_run(forest->first, forest->ranks, id);
      TRY(append(pool, ghosts, id));
      TRY(append(pool, readers, (int64_t)key_of_pair(owner, leaf)));
    }
  return STATUS_OK;
}

Status border_create(Pool *pool, const Forest *forest, Border *border) {
  List ghosts = {0}, readers = {0};
  if (forest->count < forest_size(forest)) TRY(list_remote_links(pool, forest, &ghosts, &readers));
  const LocalIndex ghost_count = sort_distinct(&ghosts), sent = sort_distinct(&readers);
  *border = (Border){.first = forest->first[forest->rank],
                     .owned = forest->count,
                     .ghosts = ghost_count,
                     .sent = sent,
                     .ghost_id = ghosts.items};
  TRY(shuffle_create(pool, forest->comm, &border->shuffle));
  const size_t row = forest->width * sizeof(double);
  ALLOCATE(pool, border->packed, border->sent * (row > sizeof(Leaf) ? row : sizeof(Leaf)));
  ALLOCATE(pool, border->sent_leaf, border->sent);
  for (LocalIndex i = 0; i < sent; i++) {
    border->shuffle.sent[key_high(readers.items[i])]++;
    border->sent_leaf[i] = key_low(readers.items[i]);
  }
  for (LocalIndex ghost = 0; ghost < ghost_count; ghost++)
    border->shuffle.received[find_run(forest->first, forest->ranks, ghosts.items[ghost])]++;
  return STATUS_OK;
}

void border_fetch(const Border *border, size_t entry_size, const void *owned, void *ghosts) {
  if (border->ghosts == 0) return;
  for (LocalIndex i = 0; i < border->sent; i++)
    memcpy(border->packed + i * entry_size, (const char *)owned + border->sent_leaf[i] * entry_size,
           entry_size);
  shuffle_run(&border->shuffle, entry_size, border->packed, ghosts);
}
