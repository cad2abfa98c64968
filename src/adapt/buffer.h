/* What needs fine cells moves, so its depth is also given to the cells that it can reach. */
#ifndef HJDG_ADAPT_BUFFER_H
#define HJDG_ADAPT_BUFFER_H

#include "adapt/indicator.h"

typedef struct {
  const Domain *domain;
  const Indicator *indicators;
  double interval; /* the time for which the mesh must serve */
  double margin;   /* further cells, of the size at the goal */
} BufferSpec;

/* Collective. Raises the owned cells' `goals`. */
Status add_buffer(BufferSpec spec, uint8_t *goals);

/* Collective. The cells of a front show nothing of a kink that runs along it a few cells away, such
 * as the edge of a plateau, until larger cells take it in. This marks those of `front` that are so
 * near one. */
Status hold_near_rough_cells(Pool *pool, Observed observed, const Indicator *indicators,
                             const bool *front, const uint8_t **held);

#endif
