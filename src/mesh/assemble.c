#include "mesh/assemble.h"

#include "mesh/locality.h"
#include "mesh/overlap.h"

/* A cell whose height is below this fraction of its length has no area to speak of. */
static const double THINNEST = 1e-10;

/* Lengths below this have squares of squares that underflow. */
static const double SHORTEST = 1 / MAX_COORDINATE;

/* The extent of a cell across its longest edge, negative if it runs clockwise, or 0 if that is
 * lost in round-off. */
static double signed_height(const RawMesh *raw, const RawCell *cell) {
  const Point a = raw->nodes[cell->node[0]], b = raw->nodes[cell->node[1]];
  double height = b.x - a.x, longest = 0;
  if (raw->shape != SHAPE_SEGMENT) {
    const Point c = raw->nodes[cell->node[2]];
    longest = fmax(point_distance(a, b), fmax(point_distance(b, c), point_distance(c, a)));
    height = longest > 0 ? twice_area(a, b, c) / longest : 0;
  }
  return fabs(height) > THINNEST * longest + point_round_off(a) + SHORTEST ? height : 0;
}

static Status fail_degenerate(const RawMesh *raw, LocalIndex cell) {
  FAIL(STATUS_INPUT, "%s is degenerate: it has no %s; %s", raw_mesh_cell_name(raw, cell).text,
       raw->shape == SHAPE_SEGMENT ? "length" : "area",
       raw->from_file ? "mesh the surface again" : "check `box`, `cells` and `perturb`");
}

static Status orient_cells(RawMesh *raw) {
  for (LocalIndex i = 0; i < raw->cell_count; i++) {
    RawCell *cell = &raw->cells[i];
    const double height = signed_height(raw, cell);
    if (height > 0) continue;
    if (height == 0 || !raw->from_file) return fail_degenerate(raw, i);
    const LocalIndex second = cell->node[1];
    cell->node[1] = cell->node[2];
    cell->node[2] = second;
  }
  return STATUS_OK;
}

/* Labels both sides of the faces that lines lie on, and keeps one line for each such face. */
static Status label_faces(RawMesh *raw, const EdgeIndex *edges, Mesh *mesh) {
  LocalIndex kept = 0;
  for (LocalIndex i = 0; i < raw->line_count; i++) {
    RawLine line = raw->lines[i];
    line.slot = edges_find(edges, line.node[0], line.node[1]);
    if (line.slot == NOT_FOUND || mesh->face_label[line.slot] == 0) raw->lines[kept++] = line;
    if (line.slot == NOT_FOUND) continue;
    TRY(label_builder_merge(&raw->groups, line.label, &mesh->face_label[line.slot]));
    const LocalIndex across = mesh_across(mesh, line.slot);
    if (across != NO_NEIGHBOUR) mesh->face_label[across] = mesh->face_label[line.slot];
  }
  raw->line_count = kept;
  return STATUS_OK;
}

static Status connect_cells(Pool *pool, const char *name, RawMesh *raw, GroupPairs periodic,
                            Mesh *mesh) {
  SCRATCH(scratch);
  EdgeIndex edges;
  BoundaryFaces boundary;
  LocalIndex cracked = NOT_FOUND;
  TRY(edges_index(&scratch, raw, &edges));
  *mesh = (Mesh){.shape = raw->shape, .faces = shape_faces(raw->shape), .cells = raw->cell_count};
  TRY(mesh_allocate(pool, mesh, WHOLE_COLUMNS));
  TRY(edges_connect(raw, &edges, mesh));
  TRY(label_faces(raw, &edges, mesh));
  TRY(boundary_faces_create(&scratch, raw, mesh, &boundary));
  if (raw->from_file) TRY(overlap_check(raw, mesh, &boundary, &cracked));
  if (cracked != NOT_FOUND)
    notice("%s: there is a crack beside %s, where cells touch without sharing an edge, and it "
           "counts as boundary; if it is not meant, remove the hanging or doubled nodes with "
           "Coherence in Gmsh",
           name, raw_mesh_cell_name(raw, cracked).text);
  return periodic_join(raw, &edges, &boundary, periodic, mesh);
}

static Status place_cells(const RawMesh *raw, Mesh *mesh) {
  for (LocalIndex i = 0; i < mesh->cells; i++) {
    const RawCell *cell = &raw->cells[i];
    /* Snapping a periodic node may have flattened a very thin cell. */
    if (mesh->periodic_pairs && signed_height(raw, cell) <= 0) return fail_degenerate(raw, i);
    mesh->region[i] = cell->region;
    for (int corner = 0; corner < mesh->faces; corner++)
      mesh->corner[i * mesh->faces + corner] = raw->nodes[cell->node[corner]];
  }
  mesh->bounds = bounds_of(mesh->corner, mesh->cells * mesh->faces);
  return STATUS_OK;
}

/* Counts the line in each of its groups, and stores its ends in those that have room for them. */
static void enter_line(const RawMesh *raw, const RawLine *line, Mesh *mesh) {
  const Labels *labels = &mesh->labels;
  const bool loose = line->slot == NOT_FOUND;
  const Label label = loose ? line->label : mesh->face_label[line->slot];
  for (int i = labels->first_member[label]; i < labels->first_member[label + 1]; i++) {
    Group *group = &labels->groups[labels->members[i]];
    if (group->segments) {
      for (int end = 0; end < 2; end++)
        group->segments[group->size][end] = raw->nodes[line->node[end]];
      group->boundary_size += !loose && mesh->neighbour[line->slot] == NO_NEIGHBOUR;
    }
    group->size++;
  }
}

static Status measure_groups(Pool *pool, const RawMesh *raw, Mesh *mesh) {
  const Labels *labels = &mesh->labels;
  for (LocalIndex cell = 0; cell < mesh->cells; cell++) {
    const int *first = labels->first_member + mesh->region[cell];
    for (int i = first[0]; i < first[1]; i++) labels->groups[labels->members[i]].size++;
  }
  for (LocalIndex i = 0; i < raw->line_count; i++) enter_line(raw, &raw->lines[i], mesh);
  for (int i = 0; i < labels->group_count; i++) {
    Group *group = &labels->groups[i];
    if (group->kind != GROUP_OF_FACES) continue;
    ALLOCATE(pool, group->segments, group->size);
    group->size = 0;
  }
  for (LocalIndex i = 0; i < raw->line_count; i++) enter_line(raw, &raw->lines[i], mesh);
  return STATUS_OK;
}

Status mesh_assemble(Pool *pool, const char *name, RawMesh *raw, GroupPairs periodic, Mesh *mesh) {
  if (raw->from_file) TRY(raw_mesh_sort(raw));
  TRY(orient_cells(raw));
  TRY(connect_cells(pool, name, raw, periodic, mesh));
  TRY(place_cells(raw, mesh));
  mesh->labels = raw->groups.labels;
  return measure_groups(pool, raw, mesh);
}
