/* Where no edge is folded, the number of cells over a point changes only across the boundary. So if
 * any two cells overlap, then a cell on the boundary overlaps one that touches its open face. */
#include "mesh/overlap.h"

/* Of an edge's length: a shallower overlap is a crack with noise in its coordinates. */
static const double RELATIVE_DEPTH = 1e-6;

typedef struct {
  const RawMesh *raw;
  const Mesh *mesh;
  LocalIndex cell, cracked;
  Point corners[3];
} Probe;

static void load_corners(const RawMesh *raw, LocalIndex cell, Point corners[3]) {
  for (int i = 0; i < 3; i++) corners[i] = raw->nodes[raw->cells[cell].node[i]];
}

static bool an_edge_separates(const Point triangle[3], const Point other[3]) {
  for (int edge = 0; edge < 3; edge++) {
    const Point start = triangle[edge], end = triangle[(edge + 1) % 3];
    const double length = point_distance(start, end);
    const double allowed = length * (RELATIVE_DEPTH * length + point_round_off(start));
    int inside = 0;
    for (int i = 0; i < 3; i++) inside += twice_area(start, end, other[i]) > allowed;
    if (inside == 0) return true;
  }
  return false;
}

/* Whether the edge runs back along some of the face. `inner` is the far corner of the edge's cell,
 * which lies outside the face unless the two are the sides of one thin strip. */
static bool faces_back(const BoundaryFace *face, Point start, Point end, Point inner) {
  const double length = point_distance(face->start, face->end), near = face->slack * length;
  const Point along = point_difference(face->end, face->start);
  if (fabs(twice_area(face->start, face->end, start)) > near ||
      fabs(twice_area(face->start, face->end, end)) > near ||
      twice_area(face->start, face->end, inner) >= -near)
    return false;
  const double from = fmax(0, point_dot(along, point_difference(end, face->start)));
  const double to = fmin(length * length, point_dot(along, point_difference(start, face->start)));
  return to - from > near;
}

static Status compare_with_face(const BoundaryFace *face, void *context) {
  Probe *probe = context;
  const LocalIndex other = face->slot / 3;
  if (other == probe->cell) return STATUS_OK;
  const Point *own = probe->corners;
  Point corners[3];
  load_corners(probe->raw, other, corners);
  if (!an_edge_separates(own, corners) && !an_edge_separates(corners, own))
    FAIL(STATUS_INPUT,
         "%s overlaps %s; cut the inner surface out of the outer one, or join them with "
         "BooleanFragments",
         raw_mesh_cell_name(probe->raw, other).text,
         raw_mesh_cell_name(probe->raw, probe->cell).text);
  for (int edge = 0; edge < 3 && probe->cracked == NOT_FOUND; edge++)
    if (probe->mesh->neighbour[3 * probe->cell + edge] == NO_NEIGHBOUR &&
        faces_back(face, own[edge], own[(edge + 1) % 3], own[(edge + 2) % 3]))
      probe->cracked = probe->cell;
  return STATUS_OK;
}

Status overlap_check(const RawMesh *raw, const Mesh *mesh, const BoundaryFaces *boundary,
                     LocalIndex *cracked) {
  Probe probe = {.raw = raw, .mesh = mesh, .cracked = NOT_FOUND};
  for (; probe.cell < mesh->cells; probe.cell++) {
    load_corners(raw, probe.cell, probe.corners);
    TRY(boundary_faces_search(boundary, probe.corners, 3, compare_with_face, &probe));
  }
  *cracked = probe.cracked;
  return STATUS_OK;
}
