/* The translations that take a periodic mesh to the copies of it that lie around it. */
#ifndef HJDG_DISTANCE_IMAGES_H
#define HJDG_DISTANCE_IMAGES_H

#include "parallel/domain.h"

typedef struct {
  int count;
  Point *shift; /* the first is 0 */
} Images;

/* Collective. The same on every rank, and for any number of ranks. */
Status images_find(Pool *pool, const Domain *domain, Images *images);

#endif
