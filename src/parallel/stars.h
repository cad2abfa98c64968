/* The star of a vertex is the cells that meet at it. A domain's ghosts hold only face neighbours,
 * so this adds the ghosts that complete the stars of its cells. */
#ifndef HJDG_PARALLEL_STARS_H
#define HJDG_PARALLEL_STARS_H

#include "parallel/halo.h"

enum { NOT_HELD = -2 }; /* as a ghost's neighbour: a cell that this rank does not know */

/* Cells keep their indices in the domain, and the further ghosts follow. */
typedef struct {
  const Domain *domain;
  LocalIndex ghosts;
  LocalIndex *ghost_neighbour; /* [ghost * faces + face], as in Domain */
  uint8_t *ghost_neighbour_face;
  struct HaloPattern *halo_pattern;
} Stars;

/* Collective. With two rings, the stars of the first ring of ghosts are complete too. */
Status stars_create(Pool *pool, const Domain *domain, int rings, Stars *stars);

/* Collective. A halo over all the ghosts. */
Status stars_halo_create(Pool *pool, const Stars *stars, int width, Halo *halo);

/* A corner of a cell, or the face that starts at it. */
typedef struct {
  LocalIndex cell;
  int corner;
} CellCorner;

/* The same face from its other side. The cell may be NO_NEIGHBOUR or NOT_HELD. */
static inline CellCorner stars_across(const Stars *stars, LocalIndex cell, int face) {
  const Domain *domain = stars->domain;
  if (cell < domain->owned) {
    const size_t slot = (size_t)cell * domain->faces + face;
    return (CellCorner){domain->neighbour[slot], domain->neighbour_face[slot]};
  }
  const size_t slot = (size_t)(cell - domain->owned) * domain->faces + face;
  return (CellCorner){stars->ghost_neighbour[slot], stars->ghost_neighbour_face[slot]};
}

/* Goes round a vertex one way and, if a wall ends that, from the start the other way:
 *   for (StarWalk walk = star_walk(corner); walk.at.cell >= 0; star_advance(stars, &walk)) */
typedef struct {
  CellCorner start, at;
  bool backwards;
} StarWalk;

static inline StarWalk star_walk(CellCorner start) { return (StarWalk){start, start, false}; }

/* The face by which a walk leaves a cell. */
static inline int star_exit(int faces, CellCorner at, bool backwards) {
  return backwards && faces > 2 ? (at.corner ? at.corner : faces) - 1 : at.corner;
}

static inline void star_advance(const Stars *stars, StarWalk *walk) {
  const int faces = stars->domain->faces;
  CellCorner next = stars_across(stars, walk->at.cell, star_exit(faces, walk->at, walk->backwards));
  if (next.cell < 0 && !walk->backwards && faces > 2) {
    walk->backwards = true;
    next = stars_across(stars, walk->start.cell, star_exit(faces, walk->start, true));
  }
  if (!walk->backwards && faces > 2) next.corner = next.corner + 1 < faces ? next.corner + 1 : 0;
  if (next.cell == walk->start.cell && next.corner == walk->start.corner) next.cell = NO_NEIGHBOUR;
  walk->at = next;
}

#endif
