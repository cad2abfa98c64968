/* How many times each cell's step must be halved, by its own size and speed. It depends on the mesh
 * and on H, and not on phi, so a resumed run finds the same. */
#ifndef HJDG_SCHEME_LEVELS_DEMANDS_H
#define HJDG_SCHEME_LEVELS_DEMANDS_H

#include "parallel/first_cell.h"

struct Tiled;

enum { MOST_LEVELS = 16 };

typedef struct {
  uint8_t *halvings;  /* [owned cell] */
  int most_halvings;  /* on any rank */
  double stretch;     /* the step before any halving, over the shortest that a cell needs */
  double gain;        /* in cell updates, if no cell had to take more steps than it needs */
  CellPlace shortest; /* the cell that needs the shortest step */
} Demands;

/* Collective. Chooses the longest step for the least work, if each step of a level costs as much as
 * `overhead` more cells would. */
Status demands_find(Pool *pool, struct Tiled *engine, double overhead, double most_stretch,
                    Demands *demands);

#endif
