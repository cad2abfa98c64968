/* The leaves of other ranks that touch this rank's: its ghosts. Being neighbours is mutual, so each
 * rank knows without a message what to send and what to expect. */
#ifndef HJDG_FOREST_BORDER_H
#define HJDG_FOREST_BORDER_H

#include "forest/forest.h"
#include "forest/shuffle.h"

typedef struct {
  GlobalId first;
  LocalIndex owned, ghosts, sent;
  GlobalId *ghost_id;    /* in increasing order */
  LocalIndex *sent_leaf; /* once for each rank that has it as a ghost */
  Shuffle shuffle;
  char *packed;
} Border;

/* Not collective. It holds until the leaves change. */
Status border_create(Pool *pool, const Forest *forest, Border *border);

/* Collective. Copies the ghosts' entries from their owners' arrays. An entry is no larger than a
 * leaf or a row. */
void border_fetch(const Border *border, size_t entry_size, const void *owned, void *ghosts);

/* The same, in one array that has the ghosts after the owned leaves. */
static inline void border_mirror(const Border *border, size_t entry_size, void *array) {
  border_fetch(border, entry_size, array, (char *)array + border->owned * entry_size);
}

LocalIndex border_find_ghost(const Border *border, GlobalId id);

/* The place of an owned leaf or a ghost in such an array. NO_NEIGHBOUR stays as it is. */
static inline LocalIndex border_index(const Border *border, GlobalId id) {
  if ((uint64_t)(id - border->first) < (uint64_t)border->owned)
    return (LocalIndex)(id - border->first);
  return id == NO_NEIGHBOUR ? NO_NEIGHBOUR : border->owned + border_find_ghost(border, id);
}

/* The last of `count` increasing ids that is at most `id`. With the starts of runs, its owner. */
int find_run(const GlobalId *ids, int count, GlobalId id);

#endif
