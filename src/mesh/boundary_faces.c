#include "mesh/boundary_faces.h"

#include "mesh/hilbert.h"

/* Of a face's length. Wide enough for coordinates that were saved in single precision. */
static const double RELATIVE_SLACK = 1e-3;

static BoundaryFace boundary_face(const RawMesh *raw, LocalIndex slot) {
  const FaceNodes nodes = raw_mesh_face(raw, slot);
  const Point start = raw->nodes[nodes.start], end = raw->nodes[nodes.end];
  return (BoundaryFace){slot, start, end, RELATIVE_SLACK * point_distance(start, end)};
}

static Status collect_faces(Pool *pool, const RawMesh *raw, const Mesh *mesh,
                            BoundaryFaces *boundary) {
  SCRATCH(scratch);
  const LocalIndex slots = mesh->cells * mesh->faces;
  for (LocalIndex slot = 0; slot < slots; slot++)
    boundary->count += mesh->neighbour[slot] == NO_NEIGHBOUR;
  LocalIndex *open, *order;
  Point *middles;
  ALLOCATE(&scratch, open, boundary->count);
  ALLOCATE(&scratch, middles, boundary->count);
  double round_off = 0;
  for (LocalIndex slot = 0, found = 0; slot < slots; slot++) {
    if (mesh->neighbour[slot] != NO_NEIGHBOUR) continue;
    const BoundaryFace face = boundary_face(raw, slot);
    round_off = fmax(round_off, point_round_off(face.start));
    middles[found] = point_middle(face.start, face.end);
    open[found++] = slot;
  }
  TRY(hilbert_order(&scratch, middles, boundary->count, &order));
  ALLOCATE(pool, boundary->faces, boundary->count);
  for (LocalIndex i = 0; i < boundary->count; i++) {
    boundary->faces[i] = boundary_face(raw, open[order[i]]);
    boundary->faces[i].slack += round_off;
  }
  return STATUS_OK;
}

static Bounds face_bounds(const BoundaryFace *face) {
  const Bounds tight = bounds_of((Point[]){face->start, face->end}, 2);
  const Point margin = {face->slack, face->slack};
  return (Bounds){point_difference(tight.low, margin), point_sum(tight.high, margin)};
}

Status boundary_faces_create(Pool *pool, const RawMesh *raw, const Mesh *mesh,
                             BoundaryFaces *boundary) {
  *boundary = (BoundaryFaces){.leaves = 1};
  TRY(collect_faces(pool, raw, mesh, boundary));
  while (boundary->leaves < (size_t)boundary->count) boundary->leaves *= 2;
  ALLOCATE(pool, boundary->tree, 2 * boundary->leaves);
  for (size_t i = 0; i < boundary->leaves; i++)
    boundary->tree[boundary->leaves + i] =
        i < (size_t)boundary->count ? face_bounds(&boundary->faces[i]) : bounds_of(NULL, 0);
  for (size_t node = boundary->leaves - 1; node > 0; node--)
    boundary->tree[node] = bounds_union(boundary->tree[2 * node], boundary->tree[2 * node + 1]);
  return STATUS_OK;
}

static bool bounds_meet(Bounds a, Bounds b) {
  return a.low.x <= b.high.x && b.low.x <= a.high.x && a.low.y <= b.high.y && b.low.y <= a.high.y;
}

/* Keeps the search short for long, slanted triangles, whose own bounds hold much else. */
static bool beyond_an_edge(const Point *corners, int count, Bounds bounds) {
  for (int i = 0; i < count; i++) {
    const Point start = corners[i], end = corners[i + 1 == count ? 0 : i + 1];
    const Point innermost = {end.y > start.y ? bounds.low.x : bounds.high.x,
                             end.x > start.x ? bounds.high.y : bounds.low.y};
    if (twice_area(start, end, innermost) < 0) return true;
  }
  return false;
}

Status boundary_faces_search(const BoundaryFaces *boundary, const Point *corners, int count,
                             BoundaryVisitor *visit, void *context) {
  const Bounds sought = bounds_of(corners, count);
  size_t node = 1;
  do {
    const Bounds bounds = boundary->tree[node];
    if (bounds_meet(sought, bounds) && !beyond_an_edge(corners, count, bounds)) {
      if (node < boundary->leaves) {
        node *= 2;
        continue;
      }
      TRY(visit(&boundary->faces[node - boundary->leaves], context));
    }
    node++; /* to the sibling, or to that of the nearest ancestor that has one left */
    node >>= __builtin_ctzl(node);
  } while (node != 1);
  return STATUS_OK;
}
