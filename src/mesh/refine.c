#include "mesh/refine.h"

enum { MAX_CHILDREN = 4, MIDDLE_TRIANGLE = 3, OUTER = -1 };

/* [shape][place][face]: the sibling across the face; OUTER if it is half the parent's face. */
static const int SIBLING[][MAX_CHILDREN][MAX_FACES] = {
    [SHAPE_SEGMENT] = {{OUTER, 1}, {0, OUTER}},
    [SHAPE_TRIANGLE] = {{OUTER, 3, OUTER}, {OUTER, OUTER, 3}, {3, OUTER, OUTER}, {2, 0, 1}},
    [SHAPE_RECTANGLE] = {
        {OUTER, 1, 3, OUTER}, {OUTER, OUTER, 2, 0}, {1, OUTER, OUTER, 3}, {0, 2, OUTER, OUTER}}};

/* [shape][face]: the face by which a sibling touches that face. */
static const uint8_t SIBLING_FACE[][MAX_FACES] = {
    [SHAPE_SEGMENT] = {1, 0}, [SHAPE_TRIANGLE] = {0, 1, 2}, [SHAPE_RECTANGLE] = {2, 3, 0, 1}};

static Point child_corner(const Mesh *coarse, LocalIndex parent, int place, int corner) {
  const Point *corners = coarse->corner + parent * coarse->faces;
  if (coarse->shape == SHAPE_TRIANGLE && place == MIDDLE_TRIANGLE)
    return point_middle(corners[(corner + 1) % 3], corners[(corner + 2) % 3]);
  return point_middle(corners[place], corners[corner]);
}

/* The two cells run along their face in opposite directions, so the child at its start meets the
 * neighbour's child at its end. */
static int place_across(const Mesh *coarse, int place, int face, int neighbour_face) {
  if (coarse->shape == SHAPE_SEGMENT || place != face) return neighbour_face;
  return (neighbour_face + 1) % coarse->faces;
}

static void make_child(const Mesh *coarse, LocalIndex parent, int place, int own_share,
                       Mesh *fine) {
  const int children = 1 << shape_dimension(coarse->shape);
  const LocalIndex child = parent * children + place;
  fine->region[child] = coarse->region[parent];
  if (fine->id) fine->id[child] = coarse->id[parent] * children + place;
  for (int face = 0; face < fine->faces; face++) {
    const LocalIndex slot = child * fine->faces + face, source = parent * fine->faces + face;
    const int sibling = SIBLING[fine->shape][place][face];
    fine->corner[slot] = child_corner(coarse, parent, place, face);
    if (fine->id)
      fine->neighbour_share[slot] = sibling == OUTER ? coarse->neighbour_share[source] : own_share;
    if (sibling != OUTER) {
      fine->neighbour[slot] = parent * children + sibling;
      fine->neighbour_face[slot] = SIBLING_FACE[fine->shape][face];
      continue;
    }
    const LocalIndex neighbour = coarse->neighbour[source];
    const int across = place_across(coarse, place, face, coarse->neighbour_face[source]);
    fine->neighbour[slot] = neighbour == NO_NEIGHBOUR ? neighbour : neighbour * children + across;
    fine->neighbour_face[slot] = coarse->neighbour_face[source];
    fine->face_label[slot] = coarse->face_label[source];
  }
}

Status mesh_refine(Pool *pool, Mesh *mesh, int own_share) {
  const int children = 1 << shape_dimension(mesh->shape);
  Mesh fine = *mesh;
  fine.cells *= children;
  TRY(mesh_allocate(pool, &fine, mesh->id ? SHARE_COLUMNS : WHOLE_COLUMNS));
  for (LocalIndex parent = 0; parent < mesh->cells; parent++)
    for (int place = 0; place < children; place++)
      make_child(mesh, parent, place, own_share, &fine);
  mesh_release(pool, mesh);
  *mesh = fine;
  return STATUS_OK;
}
