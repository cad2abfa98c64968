#include "mesh/rim.h"

#include "mesh/hilbert.h"

/* Of a face's length. Wide enough for coordinates that were saved in single precision. */
static const double RELATIVE_SLACK = 1e-3;

static RimFace rim_face(const Draft *draft, LocalIndex slot) {
  const FaceNodes nodes = draft_face(draft, slot);
  const Point start = draft->nodes[nodes.start], end = draft->nodes[nodes.end];
  return (RimFace){slot, start, end, RELATIVE_SLACK * point_distance(start, end)};
}

static Status collect_faces(Pool *pool, const Draft *draft, const Mesh *mesh, Rim *rim) {
  SCRATCH(scratch);
  const LocalIndex slots = mesh->cells * mesh->faces;
  for (LocalIndex slot = 0; slot < slots; slot++)
    rim->count += mesh->neighbour[slot] == NO_NEIGHBOUR;
  LocalIndex *open, *order;
  Point *middles;
  ALLOCATE(&scratch, open, rim->count);
  ALLOCATE(&scratch, middles, rim->count);
  double round_off = 0;
  for (LocalIndex slot = 0, found = 0; slot < slots; slot++) {
    if (mesh->neighbour[slot] != NO_NEIGHBOUR) continue;
    const RimFace face = rim_face(draft, slot);
    round_off = fmax(round_off, point_round_off(face.start));
    middles[found] = point_middle(face.start, face.end);
    open[found++] = slot;
  }
  TRY(hilbert_order(&scratch, middles, rim->count, &order));
  ALLOCATE(pool, rim->faces, rim->count);
  for (LocalIndex i = 0; i < rim->count; i++) {
    rim->faces[i] = rim_face(draft, open[order[i]]);
    rim->faces[i].slack += round_off;
  }
  return STATUS_OK;
}

static Bounds face_bounds(const RimFace *face) {
  const Bounds tight = bounds_of((Point[]){face->start, face->end}, 2);
  const Point margin = {face->slack, face->slack};
  return (Bounds){point_difference(tight.low, margin), point_sum(tight.high, margin)};
}

Status rim_create(Pool *pool, const Draft *draft, const Mesh *mesh, Rim *rim) {
  *rim = (Rim){.leaves = 1};
  TRY(collect_faces(pool, draft, mesh, rim));
  while (rim->leaves < (size_t)rim->count) rim->leaves *= 2;
  ALLOCATE(pool, rim->tree, 2 * rim->leaves);
  for (size_t i = 0; i < rim->leaves; i++)
    rim->tree[rim->leaves + i] =
        i < (size_t)rim->count ? face_bounds(&rim->faces[i]) : bounds_of(NULL, 0);
  for (size_t node = rim->leaves - 1; node > 0; node--)
    rim->tree[node] = bounds_union(rim->tree[2 * node], rim->tree[2 * node + 1]);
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

Status rim_search(const Rim *rim, const Point *corners, int count, RimVisitor *visit,
                  void *context) {
  const Bounds sought = bounds_of(corners, count);
  size_t node = 1;
  do {
    const Bounds bounds = rim->tree[node];
    if (bounds_meet(sought, bounds) && !beyond_an_edge(corners, count, bounds)) {
      if (node < rim->leaves) {
        node *= 2;
        continue;
      }
      TRY(visit(&rim->faces[node - rim->leaves], context));
    }
    node++; /* to the sibling, or to that of the nearest ancestor that has one left */
    node >>= __builtin_ctzl(node);
  } while (node != 1);
  return STATUS_OK;
}
