/* Where the cells and faces of a domain lie. The functions are inline because most callers use only
 * a part of the result, and laying out a mesh calls them dozens of times for each cell. */
#ifndef HJDG_SPACE_CELL_MAP_H
#define HJDG_SPACE_CELL_MAP_H

#include "element/basis.h"
#include "mesh/geometry.h"
#include "parallel/domain.h"

/* The affine map of a cell: origin + along[0] * reference.x + along[1] * reference.y. On an
 * interval along[1] is (0, 1). */
typedef struct {
  Point origin, along[2];
  Point gradient[2]; /* of the two reference coordinates: the rows of the inverse */
  double measure;    /* area, or length */
} CellMap;

/* For an owned cell or a ghost. */
static inline CellMap cell_map(const Domain *domain, LocalIndex cell) {
  const Point *corner = domain->corner + (size_t)cell * domain->faces;
  const Point a = point_difference(corner[1], corner[0]);
  const Point b = domain->shape == SHAPE_SEGMENT
                      ? (Point){0, 1}
                      : point_difference(corner[domain->faces - 1], corner[0]);
  const double determinant = point_cross(a, b), inverse = 1 / determinant;
  return (CellMap){.origin = corner[0],
                   .along = {a, b},
                   .gradient = {{b.y * inverse, -b.x * inverse}, {-a.y * inverse, a.x * inverse}},
                   .measure = domain->shape == SHAPE_TRIANGLE ? determinant / 2 : determinant};
}

/* The length of a segment, or the side of a square or right triangle of the cell's area. */
static inline double cell_size(const Domain *domain, LocalIndex cell) {
  const double measure = cell_map(domain, cell).measure;
  if (domain->shape == SHAPE_SEGMENT) return measure;
  return sqrt(domain->shape == SHAPE_TRIANGLE ? 2 * measure : measure);
}

static inline double cell_longest_face(const Domain *domain, LocalIndex cell) {
  const Point *corner = domain->corner + (size_t)cell * domain->faces;
  double longest = squared_distance(corner[0], corner[domain->faces - 1]);
  for (int i = 1; i < domain->faces; i++) {
    const double square = squared_distance(corner[i - 1], corner[i]);
    if (square > longest) longest = square;
  }
  return sqrt(longest);
}

/* A reference point of a cell, relative to its first corner. */
static inline Point cell_map_offset(const CellMap *map, Point reference) {
  return point_sum(point_scaled(map->along[0], reference.x),
                   point_scaled(map->along[1], reference.y));
}

/* The other way round. */
static inline Point cell_map_within(const CellMap *map, Point offset) {
  return (Point){point_dot(map->gradient[0], offset), point_dot(map->gradient[1], offset)};
}

static inline Point cell_map_reference(const CellMap *map, Point point) {
  return cell_map_within(map, point_difference(point, map->origin));
}

static inline Point cell_map_point(const CellMap *map, Point reference) {
  return point_sum(map->origin, cell_map_offset(map, reference));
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

static inline FaceShape face_shape(const Domain *domain, Side side) {
  const double measure = cell_map(domain, side.cell).measure;
  if (domain->shape == SHAPE_SEGMENT) return (FaceShape){{2 * side.face - 1, 0}, 1, measure};
  const Point *corner = domain->corner + (size_t)side.cell * domain->faces;
  const Point from = corner[side.face], to = corner[(side.face + 1) % domain->faces];
  const double x = to.x - from.x, y = to.y - from.y, length = sqrt(x * x + y * y);
  return (FaceShape){{y / length, -x / length}, length, measure / length};
}

/* The point a fraction `along` of the way along a face. */
static inline Point face_point(const Domain *domain, Side side, double along) {
  const CellMap map = cell_map(domain, side.cell);
  return cell_map_point(&map, reference_face_point(domain->shape, side.face, along));
}

#endif
