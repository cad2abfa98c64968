#include "mesh/periodic.h"

#include "mesh/seam.h"

typedef struct {
  const RawMesh *raw;
  const Mesh *mesh;
  const EdgeIndex *edges;
  const BoundaryFaces *boundary;
  Seams seams;
  FacePair *pairs;      /* room for the whole boundary */
  LocalIndex *original; /* by node, for the curve at hand: what it is a copy of, or NOT_FOUND */
  bool *is_corner;      /* by node: it is a periodic end point of a curve */
  const BoundaryFace **leaving; /* by node: a face of the boundary that starts there, or NULL */
} Pairing;

typedef struct {
  Point start, end;
  LocalIndex slot;
} Sought;

static Status note_if_sought(const BoundaryFace *face, void *context) {
  Sought *sought = context;
  if (point_distance(face->start, sought->start) <= face->slack &&
      point_distance(face->end, sought->end) <= face->slack)
    sought->slot = face->slot;
  return STATUS_OK;
}

/* The slot that faces `face` after a translation, or NOT_FOUND. */
static LocalIndex find_translate(const BoundaryFaces *boundary, const BoundaryFace *face,
                                 Point shift) {
  Sought sought = {point_sum(face->end, shift), point_sum(face->start, shift), NOT_FOUND};
  boundary_faces_search(boundary, &sought.start, 1, note_if_sought, &sought);
  return sought.slot;
}

static FacePair pair_by_nodes(const Pairing *pairing, const BoundaryFace *face) {
  const RawMesh *raw = pairing->raw;
  const FaceNodes own = raw_mesh_face(raw, face->slot);
  const LocalIndex start = pairing->original[own.start], end = pairing->original[own.end];
  FacePair pair = {.face = face, .partner = NOT_FOUND};
  if (start != NOT_FOUND && end != NOT_FOUND) {
    pair.partner = edges_find(pairing->edges, start, end);
    pair.flipped = pair.partner != NOT_FOUND && raw_mesh_face(raw, pair.partner).start == start;
  } else if (start != NOT_FOUND || end != NOT_FOUND) {
    /* Some writers list a curve's copies without its end points. */
    const LocalIndex listed = start != NOT_FOUND ? own.start : own.end;
    const LocalIndex unlisted = start != NOT_FOUND ? own.end : own.start;
    const Point shift = point_difference(raw->nodes[pairing->original[listed]], raw->nodes[listed]);
    if (pairing->is_corner[unlisted] && !pairing->is_corner[listed])
      pair.partner = find_translate(pairing->boundary, face, shift);
  }
  return pair;
}

/* Adds the faces along the boundary from one copy to the next, if each of them has a translate. */
static void pair_between_copies(Pairing *pairing, RawCopy from, LocalIndex *paired) {
  const RawMesh *raw = pairing->raw;
  const Point shift = point_difference(raw->nodes[from.original], raw->nodes[from.copy]);
  LocalIndex node = from.copy;
  for (LocalIndex next = *paired; next < pairing->boundary->count && pairing->leaving[node];
       next++) {
    const BoundaryFace *face = pairing->leaving[node];
    pairing->pairs[next] = (FacePair){face, find_translate(pairing->boundary, face, shift), false};
    if (pairing->pairs[next].partner == NOT_FOUND) return;
    node = raw_mesh_face(raw, face->slot).end;
    if (pairing->original[node] == NOT_FOUND) continue;
    *paired = next + 1;
    return;
  }
}

static Status join_curve(Pairing *pairing, const RawCopy *copies, LocalIndex count) {
  for (LocalIndex i = 0; i < count; i++) pairing->original[copies[i].copy] = copies[i].original;
  LocalIndex paired = 0;
  for (LocalIndex i = 0; i < pairing->boundary->count; i++) {
    const FacePair pair = pair_by_nodes(pairing, &pairing->boundary->faces[i]);
    if (pair.partner != NOT_FOUND) pairing->pairs[paired++] = pair;
  }
  if (paired == 0) /* `gmsh -refine` lists only the copies that it started from */
    for (LocalIndex i = 0; i < count; i++) pair_between_copies(pairing, copies[i], &paired);
  for (LocalIndex i = 0; i < count; i++) pairing->original[copies[i].copy] = NOT_FOUND;
  return seams_join(&pairing->seams, pairing->pairs, paired);
}

static Status join_copies(Pool *pool, Pairing *pairing) {
  const RawMesh *raw = pairing->raw;
  const RawCopy *copies = raw->copies;
  ALLOCATE(pool, pairing->original, raw->node_count);
  ALLOCATE(pool, pairing->is_corner, raw->node_count);
  ALLOCATE(pool, pairing->leaving, raw->node_count);
  const BoundaryFaces *boundary = pairing->boundary;
  for (const BoundaryFace *face = boundary->faces; face < boundary->faces + boundary->count; face++)
    pairing->leaving[raw_mesh_face(raw, face->slot).start] = face;
  for (LocalIndex node = 0; node < raw->node_count; node++) pairing->original[node] = NOT_FOUND;
  for (LocalIndex i = 0; i < raw->copy_count; i++)
    if (copies[i].curve == CORNER_COPY)
      pairing->is_corner[copies[i].copy] = pairing->is_corner[copies[i].original] = true;
  for (LocalIndex first = 0, end = 0; first < raw->copy_count; first = end) {
    while (end < raw->copy_count && copies[end].curve == copies[first].curve) end++;
    if (copies[first].curve != CORNER_COPY) TRY(join_curve(pairing, copies + first, end - first));
  }
  return STATUS_OK;
}

typedef struct {
  const char *name;
  int group;
  LocalIndex faces;
  Point centre;
} Side;

static bool on_side(const Pairing *pairing, const Side *side, LocalIndex slot) {
  return labels_contain(&pairing->raw->groups.labels, pairing->mesh->face_label[slot], side->group);
}

static Status find_side(const Pairing *pairing, const char *name, Side *side) {
  *side = (Side){.name = name};
  TRY(labels_find(&pairing->raw->groups.labels, GROUP_OF_FACES, name, &side->group));
  Point origin = {0, 0}, sum = {0, 0}; /* summed from the first face, which keeps the digits */
  for (LocalIndex i = 0; i < pairing->boundary->count; i++) {
    const BoundaryFace *face = &pairing->boundary->faces[i];
    if (!on_side(pairing, side, face->slot)) continue;
    const Point middle = point_middle(face->start, face->end);
    if (side->faces++ == 0) origin = middle;
    sum = point_sum(sum, point_difference(middle, origin));
  }
  if (side->faces == 0)
    FAIL(STATUS_INPUT, "'%s' has no edges on the boundary; name a side of the mesh", name);
  side->centre = point_sum(origin, (Point){sum.x / side->faces, sum.y / side->faces});
  return STATUS_OK;
}

static Status pair_by_shift(const Pairing *pairing, const Side *from, const Side *to,
                            FacePair *pair) {
  const BoundaryFace *face = pair->face;
  const Point shift = point_difference(to->centre, from->centre);
  pair->partner = find_translate(pairing->boundary, face, shift);
  if (pair->partner == NOT_FOUND || !on_side(pairing, to, pair->partner))
    FAIL(STATUS_INPUT,
         "the edge of '%s' at (%.10g, %.10g) meets no edge of '%s' when moved by (%g, %g); the "
         "sides must be opposite translates, meshed alike, as Periodic Curve in Gmsh makes them",
         from->name, face->start.x, face->start.y, to->name, shift.x, shift.y);
  const LocalIndex joined = mesh_across(pairing->mesh, face->slot);
  if (joined != pair->partner &&
      (joined != NO_NEIGHBOUR || mesh_across(pairing->mesh, pair->partner) != NO_NEIGHBOUR))
    FAIL(STATUS_INPUT, "'%s' or '%s' is joined to another side already; remove one of the pairs",
         from->name, to->name);
  return STATUS_OK;
}

static Status join_groups(Pairing *pairing, const char *const names[2]) {
  Side from, to;
  TRY(find_side(pairing, names[0], &to));
  TRY(find_side(pairing, names[1], &from));
  if (from.group == to.group)
    FAIL(STATUS_INPUT, "'%s' is paired with itself; give each side a group of its own", to.name);
  if (from.faces != to.faces)
    FAIL(STATUS_INPUT,
         "'%s' has %d edges but '%s' has %d; mesh them alike, with Periodic Curve in Gmsh", to.name,
         to.faces, from.name, from.faces);
  LocalIndex paired = 0;
  for (LocalIndex i = 0; i < pairing->boundary->count; i++) {
    FacePair pair = {.face = &pairing->boundary->faces[i]};
    if (!on_side(pairing, &from, pair.face->slot)) continue;
    TRY(pair_by_shift(pairing, &from, &to, &pair));
    pairing->pairs[paired++] = pair;
  }
  return seams_join(&pairing->seams, pairing->pairs, paired);
}

Status periodic_join(RawMesh *raw, const EdgeIndex *edges, const BoundaryFaces *boundary,
                     GroupPairs groups, Mesh *mesh) {
  SCRATCH(scratch);
  Pairing pairing = {.raw = raw, .mesh = mesh, .edges = edges, .boundary = boundary};
  ALLOCATE(&scratch, pairing.pairs, boundary->count);
  TRY(seams_create(&scratch, raw, mesh, &pairing.seams));
  TRY(join_copies(&scratch, &pairing));
  for (int i = 0; i < groups.count; i++) TRY_AT("periodic", join_groups(&pairing, groups.names[i]));
  seams_snap(&pairing.seams);
  return STATUS_OK;
}
