/* Assertions that the tests of meshes share. */
#ifndef HJDG_TESTS_MESH_CHECKS_H
#define HJDG_TESTS_MESH_CHECKS_H

#include "checks.h"

#include "mesh/load.h"

#define FIXTURE(name) SOURCE_DIR "/tests/data/meshes/" name

static inline Case box_case(Shape shape, int64_t columns, int64_t rows, bool periodic) {
  return (Case){.mesh = {.shape = shape,
                         .low = {-1, shape == SHAPE_SEGMENT ? 0 : 0.1},
                         .high = {2, shape == SHAPE_SEGMENT ? 0 : 2.1},
                         .cells = {columns, rows},
                         .periodic = {periodic, periodic}}};
}

static inline Point face_end(Shape shape, const Point *corners, LocalIndex slot) {
  const int faces = shape_faces(shape);
  return corners[shape == SHAPE_SEGMENT ? slot : slot - slot % faces + (slot + 1) % faces];
}

/* The length or area; negative for a cell that runs backwards. */
static inline double cell_measure(Shape shape, const Point *corner) {
  if (shape == SHAPE_SEGMENT) return corner[1].x - corner[0].x;
  return twice_area(corner[0], corner[1], corner[2]) / (shape == SHAPE_TRIANGLE ? 2 : 1);
}

/* The two faces are translates to round-off, and run opposite ways. */
static inline void assert_faces_meet(Shape shape, const Point *corners, LocalIndex slot,
                                     LocalIndex across, Bounds bounds) {
  const Point at_start = point_difference(face_end(shape, corners, across), corners[slot]);
  const Point at_end = point_difference(corners[across], face_end(shape, corners, slot));
  assert_near(point_distance(at_start, at_end), 0,
              point_round_off(bounds.low) + point_round_off(bounds.high));
}

typedef struct {
  double measure;
  int boundary_faces;
} MeshTotals;

/* Checks that every cell runs forwards and that every link holds both ways. */
static inline MeshTotals check_mesh(const Mesh *mesh) {
  MeshTotals totals = {0};
  for (LocalIndex cell = 0; cell < mesh->cells; cell++) {
    const double measure = cell_measure(mesh->shape, mesh->corner + cell * mesh->faces);
    assert_true(measure > 0);
    totals.measure += measure;
  }
  for (LocalIndex slot = 0; slot < mesh->cells * mesh->faces; slot++) {
    const LocalIndex across = mesh_across(mesh, slot);
    totals.boundary_faces += across == NO_NEIGHBOUR;
    if (across == NO_NEIGHBOUR) continue;
    assert_int_not_equal(across, slot);
    assert_int_equal(mesh_across(mesh, across), slot);
    assert_faces_meet(mesh->shape, mesh->corner, slot, across, mesh->bounds);
  }
  return totals;
}

static inline int find_group(const Labels *labels, GroupKind kind, const char *name) {
  int group = 0;
  assert_ok(labels_find(labels, kind, name, &group));
  return group;
}

/* Counts the slots in a group, and checks that each lies on the line of that x. */
static inline int count_faces_at(const Mesh *mesh, const char *name, double x) {
  const int group = find_group(&mesh->labels, GROUP_OF_FACES, name);
  int count = 0;
  for (LocalIndex slot = 0; slot < mesh->cells * mesh->faces; slot++) {
    if (!labels_contain(&mesh->labels, mesh->face_label[slot], group)) continue;
    assert_true(mesh->corner[slot].x == x && face_end(mesh->shape, mesh->corner, slot).x == x);
    count++;
  }
  return count;
}

#endif
