#include "space/cell_map.h"

#include "element/basis.h"
#include "mesh/geometry.h"

CellMap cell_map(const Domain *domain, LocalIndex cell) {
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

Point cell_map_reference(const CellMap *map, Point point) {
  const Point offset = point_difference(point, map->origin);
  return (Point){point_dot(map->gradient[0], offset), point_dot(map->gradient[1], offset)};
}

FaceShape face_shape(const Domain *domain, Side side) {
  const double measure = cell_map(domain, side.cell).measure;
  if (domain->shape == SHAPE_SEGMENT) return (FaceShape){{2 * side.face - 1, 0}, 1, measure};
  const Point *corner = domain->corner + (size_t)side.cell * domain->faces;
  const Point from = corner[side.face], to = corner[(side.face + 1) % domain->faces];
  const double x = to.x - from.x, y = to.y - from.y, length = sqrt(x * x + y * y);
  return (FaceShape){{y / length, -x / length}, length, measure / length};
}

Point face_point(const Domain *domain, Side side, double along) {
  const CellMap map = cell_map(domain, side.cell);
  return cell_map_point(&map, reference_face_point(domain->shape, side.face, along));
}
