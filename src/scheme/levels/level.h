/* The cells that take one time step together, and all that confines the operator to them.
 *
 * They are the level's own cells and a margin. Beyond the margin the faces are cut, as at the edge
 * of a narrow band, so a step of the level reads no other cell. */
#ifndef HJDG_SCHEME_LEVELS_LEVEL_H
#define HJDG_SCHEME_LEVELS_LEVEL_H

#include "scheme/levels/grading.h"
#include "scheme/safeguard/safeguard.h"
#include "scheme/tiled/tiled.h"

typedef struct {
  LocalIndex count, *items;
} Cells;

typedef struct Level {
  Plan plan;
  Schedule schedule;
  BoundaryPart *boundary;
  Halo halo;
  SafeguardPart guarded;
  BlockList stepped, own; /* with the margin, and without */

  /* Those that a finer level steps too: the level's own, and those of its margin. */
  Cells lent, borrowed;
  LocalIndex most_shared;

  struct Roster *roster; /* what the lists above are drawn from */
} Level;

/* The parts of an operator that is not confined. */
typedef struct {
  Tiled *engine;
  Safeguard *safeguard; /* or NULL */
  BlockList active;
} LevelParts;

/* Collective. `grading` must outlive the level, which has no cells until level_take_cells. */
Status level_create(Pool *pool, LevelParts parts, const Grading *grading, int index, Level *level);

/* The whole mesh, as it is now. */
Status level_of_all(Pool *pool, LevelParts parts, Level *level);

/* Takes those of the level's cells that are not frozen in `whole`. */
void level_take_cells(Level *level, const Level *whole);

/* Drops the marks that no check has taken. */
void level_forget_suspects(const Level *level);

#endif
