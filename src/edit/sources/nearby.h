/* Finds the owned cells near a point, through periodic sides too. */
#ifndef HJDG_SOURCES_NEARBY_H
#define HJDG_SOURCES_NEARBY_H

#include "edit/distance/images.h"
#include "mesh/geometry.h"

typedef struct {
  const Domain *domain;
  const Images *images;
  Bounds *groups; /* of runs of cells, which are compact */
} Nearby;

Status nearby_create(Pool *pool, const Domain *domain, const Images *images, Nearby *nearby);

/* `centre` is the image of the point that the cell is near. */
typedef void CellVisitor(void *context, LocalIndex cell, Point centre);

/* Visits every cell whose bounding box comes within `radius` of the point. */
void nearby_visit(const Nearby *nearby, Point point, double radius, CellVisitor *visit,
                  void *context);

#endif
