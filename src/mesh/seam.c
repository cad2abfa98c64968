#include "mesh/seam.h"

/* Periodic copies of one point form a tree, in which a corner may pass through several maps. */
typedef struct Anchor {
  Point offset; /* from the parent */
  LocalIndex parent;
  bool tied; /* false at the root */
} Anchor;

Status seams_create(Pool *pool, RawMesh *raw, Mesh *mesh, Seams *seams) {
  *seams = (Seams){.pool = pool, .raw = raw, .mesh = mesh};
  ALLOCATE(pool, seams->anchors, raw->node_count);
  return STATUS_OK;
}

static Anchor root_of(const Seams *seams, LocalIndex node) {
  Anchor root = {.parent = node};
  while (seams->anchors[root.parent].tied) {
    root.offset = point_sum(root.offset, seams->anchors[root.parent].offset);
    root.parent = seams->anchors[root.parent].parent;
  }
  return root;
}

/* Records that `original` lies at `copy` plus `shift`. */
static void tie(Seams *seams, LocalIndex copy, LocalIndex original, Point shift) {
  const Anchor from = root_of(seams, copy), to = root_of(seams, original);
  if (from.parent == to.parent) return;
  const Point offset = point_difference(point_difference(to.offset, shift), from.offset);
  seams->anchors[from.parent] = (Anchor){offset, to.parent, true};
}

/* Measures the translation at the outermost node. On a straight side that is a point of the
 * geometry, free of the mesher's noise. */
static Point measure_shift(const Seams *seams, const FacePair *pairs, LocalIndex count) {
  const Point askew = {1, M_SQRT2};
  const Point *nodes = seams->raw->nodes;
  Point outermost = {INFINITY, INFINITY}, shift = {0, 0};
  for (LocalIndex i = 0; i < count; i++) {
    const FaceNodes partner = raw_mesh_face(seams->raw, pairs[i].partner);
    const Point own[] = {pairs[i].face->start, pairs[i].face->end};
    const Point image[] = {nodes[partner.end], nodes[partner.start]};
    for (int end = 0; end < 2; end++)
      if (point_dot(askew, own[end]) < point_dot(askew, outermost)) {
        outermost = own[end];
        shift = point_difference(image[end], own[end]);
      }
  }
  return shift;
}

/* The curves that make up one side must share one translation to the bit. */
static Status settle_shift(Seams *seams, double slack, Point *shift) {
  for (int i = 0; i < seams->shift_count; i++)
    if (point_distance(*shift, seams->shifts[i]) <= slack) {
      *shift = seams->shifts[i];
      return STATUS_OK;
    }
  RESERVE(seams->pool, seams->shifts, seams->shift_capacity, seams->shift_count + 2);
  seams->shifts[seams->shift_count++] = *shift;
  seams->shifts[seams->shift_count++] = (Point){-shift->x, -shift->y};
  return STATUS_OK;
}

static void join_pair(Seams *seams, FacePair pair, Point shift) {
  Mesh *mesh = seams->mesh;
  const BoundaryFace *face = pair.face;
  if (face->slot == pair.partner || mesh->neighbour[face->slot] != NO_NEIGHBOUR ||
      mesh->neighbour[pair.partner] != NO_NEIGHBOUR)
    return;
  mesh_link(mesh, face->slot, pair.partner);
  mesh->periodic_pairs++;
  const Point *nodes = seams->raw->nodes;
  const FaceNodes own = raw_mesh_face(seams->raw, face->slot);
  const FaceNodes partner = raw_mesh_face(seams->raw, pair.partner);
  if (pair.flipped ||
      point_distance(point_sum(face->start, shift), nodes[partner.end]) > face->slack ||
      point_distance(point_sum(face->end, shift), nodes[partner.start]) > face->slack) {
    mesh->rotated_pairs++;
    return;
  }
  tie(seams, own.start, partner.end, shift);
  tie(seams, own.end, partner.start, shift);
}

Status seams_join(Seams *seams, const FacePair *pairs, LocalIndex count) {
  if (count == 0) return STATUS_OK;
  double slack = INFINITY;
  for (LocalIndex i = 0; i < count; i++) slack = fmin(slack, pairs[i].face->slack);
  Point shift = measure_shift(seams, pairs, count);
  TRY(settle_shift(seams, slack, &shift));
  for (LocalIndex i = 0; i < count; i++) join_pair(seams, pairs[i], shift);
  return STATUS_OK;
}

/* A coordinate that is right to round-off keeps its bits, so an exact box stays exact. */
static double snapped(double coordinate, double root, double offset) {
  const double round_off = DBL_EPSILON * fmax(fabs(root), fabs(coordinate));
  return fabs(root + offset - coordinate) <= round_off ? coordinate : root + offset;
}

void seams_snap(const Seams *seams) {
  Point *nodes = seams->raw->nodes;
  for (LocalIndex node = 0; node < seams->raw->node_count; node++) {
    if (!seams->anchors[node].tied) continue;
    const Anchor root = root_of(seams, node);
    nodes[node] = (Point){snapped(nodes[node].x, nodes[root.parent].x, root.offset.x),
                          snapped(nodes[node].y, nodes[root.parent].y, root.offset.y)};
  }
}
