/* Where the cells and faces of a domain lie. */
#ifndef HJDG_SPACE_CELL_MAP_H
#define HJDG_SPACE_CELL_MAP_H

#include "parallel/domain.h"

/* The affine map of a cell: origin + along[0] * reference.x + along[1] * reference.y. On an
 * interval along[1] is (0, 1). */
typedef struct {
  Point origin, along[2];
  Point gradient[2]; /* of the two reference coordinates: the rows of the inverse */
  double measure;    /* area, or length */
} CellMap;

/* For an owned cell or a ghost. */
CellMap cell_map(const Domain *domain, LocalIndex cell);
Point cell_map_reference(const CellMap *map, Point point);

static inline Point cell_map_point(const CellMap *map, Point reference) {
  return (Point){map->origin.x + (map->along[0].x * reference.x + map->along[1].x * reference.y),
                 map->origin.y + (map->along[0].y * reference.x + map->along[1].y * reference.y)};
}

typedef struct {
  LocalIndex cell; /* NO_NEIGHBOUR outside a wall */
  int face;
} Side;

/* The shape of a face, from one of its cells. */
typedef struct {
  Point normal;  /* outward, of unit length */
  double length; /* 1 on an interval */
  double height; /* |cell| / |face| */
} FaceShape;

FaceShape face_shape(const Domain *domain, Side side);

/* The point a fraction `along` of the way along a face. */
Point face_point(const Domain *domain, Side side, double along);

#endif
