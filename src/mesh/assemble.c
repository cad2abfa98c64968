#include "mesh/assemble.h"

#include "mesh/locality.h"
#include "mesh/overlap.h"

/* A cell whose height is below this fraction of its length has no area to speak of. */
static const double THINNEST = 1e-10;

/* Lengths below this have squares of squares that underflow. */
static const double SHORTEST = 1 / MAX_COORDINATE;

/* The extent of a cell across its longest edge, negative if it runs clockwise, or 0 if that is
 * lost in round-off. */
static double signed_height(const Draft *draft, const DraftCell *cell) {
  const Point a = draft->nodes[cell->node[0]], b = draft->nodes[cell->node[1]];
  double height = b.x - a.x, longest = 0;
  if (draft->shape != SHAPE_SEGMENT) {
    const Point c = draft->nodes[cell->node[2]];
    longest = fmax(point_distance(a, b), fmax(point_distance(b, c), point_distance(c, a)));
    height = longest > 0 ? twice_area(a, b, c) / longest : 0;
  }
  return fabs(height) > THINNEST * longest + point_round_off(a) + SHORTEST ? height : 0;
}

static Status fail_degenerate(const Draft *draft, LocalIndex cell) {
  FAIL(STATUS_INPUT, "%s is degenerate: it has no %s; %s", draft_cell_name(draft, cell).text,
       draft->shape == SHAPE_SEGMENT ? "length" : "area",
       draft->from_file ? "mesh the surface again" : "check `box`, `cells` and `perturb`");
}

static Status orient_cells(Draft *draft) {
  for (LocalIndex i = 0; i < draft->cell_count; i++) {
    DraftCell *cell = &draft->cells[i];
    const double height = signed_height(draft, cell);
    if (height > 0) continue;
    if (height == 0 || !draft->from_file) return fail_degenerate(draft, i);
    const LocalIndex second = cell->node[1];
    cell->node[1] = cell->node[2];
    cell->node[2] = second;
  }
  return STATUS_OK;
}

/* Labels both sides of the faces that lines lie on, and keeps one line for each such face. */
static Status label_faces(Draft *draft, const EdgeIndex *edges, Mesh *mesh) {
  LocalIndex kept = 0;
  for (LocalIndex i = 0; i < draft->line_count; i++) {
    DraftLine line = draft->lines[i];
    line.slot = edges_find(edges, line.node[0], line.node[1]);
    if (line.slot == NOT_FOUND || mesh->face_label[line.slot] == 0) draft->lines[kept++] = line;
    if (line.slot == NOT_FOUND) continue;
    TRY(label_builder_merge(&draft->groups, line.label, &mesh->face_label[line.slot]));
    const LocalIndex across = mesh_across(mesh, line.slot);
    if (across != NO_NEIGHBOUR) mesh->face_label[across] = mesh->face_label[line.slot];
  }
  draft->line_count = kept;
  return STATUS_OK;
}

static Status connect_cells(Pool *pool, const char *name, Draft *draft, GroupPairs periodic,
                            Mesh *mesh) {
  SCRATCH(scratch);
  EdgeIndex edges;
  Rim rim;
  LocalIndex cracked = NOT_FOUND;
  TRY(edges_index(&scratch, draft, &edges));
  *mesh =
      (Mesh){.shape = draft->shape, .faces = shape_faces(draft->shape), .cells = draft->cell_count};
  TRY(mesh_allocate(pool, mesh, WHOLE_COLUMNS));
  TRY(edges_connect(draft, &edges, mesh));
  TRY(label_faces(draft, &edges, mesh));
  TRY(rim_create(&scratch, draft, mesh, &rim));
  if (draft->from_file) TRY(overlap_check(draft, mesh, &rim, &cracked));
  if (cracked != NOT_FOUND)
    notice("%s: there is a crack beside %s, where cells touch without sharing an edge, and it "
           "counts as boundary; if it is not meant, remove the hanging or doubled nodes with "
           "Coherence in Gmsh",
           name, draft_cell_name(draft, cracked).text);
  return periodic_join(draft, &edges, &rim, periodic, mesh);
}

static Status place_cells(const Draft *draft, Mesh *mesh) {
  for (LocalIndex i = 0; i < mesh->cells; i++) {
    const DraftCell *cell = &draft->cells[i];
    /* Snapping a periodic node may have flattened a very thin cell. */
    if (mesh->periodic_pairs && signed_height(draft, cell) <= 0) return fail_degenerate(draft, i);
    mesh->region[i] = cell->region;
    for (int corner = 0; corner < mesh->faces; corner++)
      mesh->corner[i * mesh->faces + corner] = draft->nodes[cell->node[corner]];
  }
  mesh->bounds = bounds_of(mesh->corner, mesh->cells * mesh->faces);
  return STATUS_OK;
}

/* Counts the line in each of its groups, and stores its ends in those that have room for them. */
static void enter_line(const Draft *draft, const DraftLine *line, Mesh *mesh) {
  const Labels *labels = &mesh->labels;
  const bool loose = line->slot == NOT_FOUND;
  const Label label = loose ? line->label : mesh->face_label[line->slot];
  for (int i = labels->first_member[label]; i < labels->first_member[label + 1]; i++) {
    Group *group = &labels->groups[labels->members[i]];
    if (group->segments) {
      for (int end = 0; end < 2; end++)
        group->segments[group->size][end] = draft->nodes[line->node[end]];
      group->boundary_size += !loose && mesh->neighbour[line->slot] == NO_NEIGHBOUR;
    }
    group->size++;
  }
}

static Status measure_groups(Pool *pool, const Draft *draft, Mesh *mesh) {
  const Labels *labels = &mesh->labels;
  for (LocalIndex cell = 0; cell < mesh->cells; cell++) {
    const int *first = labels->first_member + mesh->region[cell];
    for (int i = first[0]; i < first[1]; i++) labels->groups[labels->members[i]].size++;
  }
  for (LocalIndex i = 0; i < draft->line_count; i++) enter_line(draft, &draft->lines[i], mesh);
  for (int i = 0; i < labels->group_count; i++) {
    Group *group = &labels->groups[i];
    if (group->kind != GROUP_OF_FACES) continue;
    ALLOCATE(pool, group->segments, group->size);
    group->size = 0;
  }
  for (LocalIndex i = 0; i < draft->line_count; i++) enter_line(draft, &draft->lines[i], mesh);
  return STATUS_OK;
}

Status mesh_assemble(Pool *pool, const char *name, Draft *draft, GroupPairs periodic, Mesh *mesh) {
  if (draft->from_file) TRY(draft_sort(draft));
  TRY(orient_cells(draft));
  TRY(connect_cells(pool, name, draft, periodic, mesh));
  TRY(place_cells(draft, mesh));
  mesh->labels = draft->groups.labels;
  return measure_groups(pool, draft, mesh);
}
