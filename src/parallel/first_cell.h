/* Picks one cell to name in a message, the same on any number of ranks: that of the lowest id. */
#ifndef HJDG_PARALLEL_FIRST_CELL_H
#define HJDG_PARALLEL_FIRST_CELL_H

#include "parallel/domain.h"

enum { NO_CELL = -1 };

typedef struct {
  Point centre;
  double diameter;
} CellPlace;

/* `found` may be NO_CELL. */
static inline bool comes_first(const Domain *domain, LocalIndex cell, LocalIndex found) {
  return found == NO_CELL || domain->id[cell] < domain->id[found];
}

/* Collective. Each rank offers an owned cell, or NO_CELL. Returns whether any offered one. */
bool first_cell_place(const Domain *domain, LocalIndex offered, CellPlace *place);

#endif
