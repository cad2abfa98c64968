/* Marching triangles on a fine lattice, with the ends and the middle of each arc on the
 * polynomial's zero set. A parabola through the three gives length and area to fourth order. */
#include "front/cut.h"

#include "front/root.h"
#include "mesh/geometry.h"

#include <math.h>

/* An edge of the fine lattice is named by its middle, in half steps; one on a face, after those. */
enum { HALF_STEPS = 2 * MAX_FINE_SIDE + 1, INNER_NAMES = HALF_STEPS * HALF_STEPS };
enum { NAMES_PER_CELL = INNER_NAMES + MAX_FACES * MAX_FINE_SIDE };

#define GREATEST_BULGE 0.25 /* of an arc, as a share of its chord */

typedef struct {
  int i, j;
  double value;
  bool troubled;
  unsigned faces;       /* a bit for each face that it lies on */
  int along[MAX_FACES]; /* its place on those faces */
} Vertex;

typedef struct {
  const Lagrange *lagrange;
  const Domain *domain;
  LocalIndex cell;
  const double *values;
  CellMap map; /* of places, in steps between nodes, to offsets from the first corner */
  Point origin;
  int side; /* in fine steps */
  Vertex vertices[MAX_FINE_SIDE + 1][MAX_FINE_SIDE + 1];
  Cut *cut;
} Cutter;

static Point vertex_place(const Vertex *vertex) {
  return (Point){(double)vertex->i / FINE_STEPS, (double)vertex->j / FINE_STEPS};
}

static bool is_inside(const Vertex *vertex) { return vertex->value < 0; }

static void mark_face(Cutter *cutter, int face) {
  const Shape shape = cutter->domain->shape;
  const Point start = reference_face_point(shape, face, 0);
  const Point step = point_difference(reference_face_point(shape, face, 1), start);
  for (int along = 0; along <= (shape == SHAPE_SEGMENT ? 0 : cutter->side); along++) {
    Vertex *vertex = &cutter->vertices[(int)(start.x * cutter->side + step.x * along)]
                                      [(int)(start.y * cutter->side + step.y * along)];
    vertex->faces |= 1U << face;
    vertex->along[face] = along;
    vertex->value =
        lagrange_face_value(cutter->lagrange, cutter->values, face, (double)along / FINE_STEPS);
  }
}

static int column_height(const Cutter *cutter, int i) {
  const Shape shape = cutter->domain->shape;
  return shape == SHAPE_SEGMENT ? 0 : cutter->side - (shape == SHAPE_TRIANGLE ? i : 0);
}

static void sample_vertices(Cutter *cutter) {
  for (int i = 0; i <= cutter->side; i++)
    for (int j = 0; j <= column_height(cutter, i); j++) {
      Vertex *vertex = &cutter->vertices[i][j];
      *vertex = (Vertex){.i = i, .j = j};
      vertex->value = lagrange_value(cutter->lagrange, cutter->values, vertex_place(vertex));
    }
  for (int face = 0; face < cutter->domain->faces; face++) mark_face(cutter, face);
}

/* The polynomial through a steep layer swings far beyond its values, and could cross 0 there. */
static void confine_vertices(Cutter *cutter, NodeSet troubled) {
  _Static_assert(FINE_STEPS == 2, "a vertex is a node, or lies halfway between two");
  for (int node = 0; node < cutter->lagrange->nodes.count; node++) {
    const int *place = cutter->lagrange->place[node];
    cutter->vertices[FINE_STEPS * place[0]][FINE_STEPS * place[1]].troubled = troubled >> node & 1;
  }
  for (int i = 0; i <= cutter->side; i++)
    for (int j = 0; j <= column_height(cutter, i); j++) {
      const Vertex a = cutter->vertices[i - i % 2][j + j % 2];
      const Vertex b = cutter->vertices[i + i % 2][j - j % 2];
      double *value = &cutter->vertices[i][j].value;
      if (a.troubled && b.troubled)
        *value = fmin(fmax(*value, fmin(a.value, b.value)), fmax(a.value, b.value));
    }
}

typedef struct {
  const Cutter *cutter;
  Point from, to;
} Line;

static Point line_place(const Line *line, double at) {
  return point_between(line->from, line->to, at);
}

static double line_value(const void *context, double at) {
  const Line *line = context;
  return lagrange_value(line->cutter->lagrange, line->cutter->values, line_place(line, at));
}

/* Whether the cell across a face lies beside this one, and not across a periodic seam. */
static bool adjoins(const Domain *domain, LocalIndex cell, int face) {
  const LocalIndex slot = cell * domain->faces + face, other = domain->neighbour[slot];
  if (other == NO_NEIGHBOUR) return false;
  const Point start = domain->corner[slot];
  const Point end = domain->corner[(size_t)other * domain->faces +
                                   (domain->neighbour_face[slot] + 1) % domain->faces];
  return point_distance(start, end) <= point_round_off(start);
}

/* Of two cells, the one with the lower id names the edges on their face. */
static int64_t edge_name(const Cutter *cutter, const Vertex *a, const Vertex *b) {
  const Domain *domain = cutter->domain;
  GlobalId id = domain->id[cutter->cell];
  if (!(a->faces & b->faces)) return id * NAMES_PER_CELL + (a->i + b->i) * HALF_STEPS + a->j + b->j;
  int face = __builtin_ctz(a->faces & b->faces), step = (a->along[face] + b->along[face]) / 2;
  const LocalIndex slot = cutter->cell * domain->faces + face;
  if (adjoins(domain, cutter->cell, face) && domain->id[domain->neighbour[slot]] < id) {
    id = domain->id[domain->neighbour[slot]];
    face = domain->neighbour_face[slot];
    step = cutter->side - 1 - step;
  }
  return id * NAMES_PER_CELL + INNER_NAMES + face * MAX_FINE_SIDE + step;
}

typedef struct {
  int64_t name;
  Point offset;
  unsigned faces;
} Crossing;

static Crossing find_crossing(const Cutter *cutter, const Vertex *a, const Vertex *b) {
  const Vertex *inner = is_inside(a) ? a : b, *outer = is_inside(a) ? b : a;
  const Line line = {cutter, vertex_place(outer), vertex_place(inner)};
  const double at = root_find(line_value, &line, outer->value, inner->value);
  return (Crossing){edge_name(cutter, a, b), cell_map_point(&cutter->map, line_place(&line, at)),
                    at == 0 ? outer->faces : outer->faces & inner->faces};
}

/* Where the front meets the normal through the middle of a chord, or else that middle. */
static Point find_middle(const Cutter *cutter, Point start, Point end) {
  const Point middle = point_middle(start, end);
  const Point reach = {GREATEST_BULGE * (end.y - start.y), GREATEST_BULGE * (start.x - end.x)};
  const Line line = {cutter, cell_map_reference(&cutter->map, point_difference(middle, reach)),
                     cell_map_reference(&cutter->map, point_sum(middle, reach))};
  const double left = line_value(&line, 0), right = line_value(&line, 1);
  if (!(left < 0 && right > 0)) return middle;
  return cell_map_point(&cutter->map, line_place(&line, root_find(line_value, &line, left, right)));
}

static bool on_wall(const Cutter *cutter, unsigned faces) {
  const Domain *domain = cutter->domain;
  for (int face = 0; face < domain->faces; face++)
    if (faces >> face & 1 && domain->neighbour[cutter->cell * domain->faces + face] == NO_NEIGHBOUR)
      return true;
  return false;
}

static void add_arc(const Cutter *cutter, Crossing start, Point middle, Crossing end) {
  const Point origin = cutter->origin;
  cutter->cut->arcs[cutter->cut->arc_count++] = (Arc){
      start.name,
      end.name,
      {point_sum(origin, start.offset), point_sum(origin, middle), point_sum(origin, end.offset)}};
}

static Point vertex_offset(const Cutter *cutter, const Vertex *vertex) {
  return cell_map_point(&cutter->map, vertex_place(vertex));
}

static void cut_segment(const Cutter *cutter, const Vertex *a, const Vertex *b) {
  Cut *cut = cutter->cut;
  if (!is_inside(a) && !is_inside(b)) return;
  Point low = vertex_offset(cutter, a), high = vertex_offset(cutter, b);
  if (is_inside(a) != is_inside(b)) {
    const Crossing crossing = find_crossing(cutter, a, b);
    *(is_inside(a) ? &high : &low) = crossing.offset;
    if (!on_wall(cutter, crossing.faces)) {
      add_arc(cutter, crossing, crossing.offset, crossing);
      cut->length++;
    }
  }
  cut->area += high.x - low.x;
}

/* The corners run anticlockwise. */
static void cut_triangle(const Cutter *cutter, const Vertex *a, const Vertex *b, const Vertex *c) {
  Cut *cut = cutter->cut;
  const double whole = cutter->map.measure;
  if (is_inside(b) != is_inside(c)) { /* turn it until `a` is alone on its side */
    cut_triangle(cutter, b, c, a);
    return;
  }
  if (is_inside(a) == is_inside(b)) {
    if (is_inside(a)) cut->area += whole;
    return;
  }
  const Crossing first = find_crossing(cutter, a, b), second = find_crossing(cutter, a, c);
  const double tip = twice_area(vertex_offset(cutter, a), first.offset, second.offset) / 2;
  cut->area += is_inside(a) ? tip : whole - tip;
  if (on_wall(cutter, first.faces & second.faces)) return;

  const Crossing start = is_inside(a) ? first : second, end = is_inside(a) ? second : first;
  const Point middle = find_middle(cutter, start.offset, end.offset);
  const double halves = point_distance(start.offset, middle) + point_distance(middle, end.offset);
  cut->length += (4 * halves - point_distance(start.offset, end.offset)) / 3;
  cut->area += 2 * twice_area(start.offset, middle, end.offset) / 3;
  add_arc(cutter, start, middle, end);
}

/* The map's measure becomes that of one triangle of the fine lattice. */
static void scale_map(Cutter *cutter) {
  CellMap *map = &cutter->map;
  const int order = cutter->lagrange->order;
  *map = cell_map(cutter->domain, cutter->cell);
  cutter->origin = map->origin;
  map->origin = (Point){0, 0};
  for (int axis = 0; axis < 2; axis++) {
    map->along[axis] = (Point){map->along[axis].x / order, map->along[axis].y / order};
    map->gradient[axis] = (Point){map->gradient[axis].x * order, map->gradient[axis].y * order};
  }
  map->measure = point_cross(map->along[0], map->along[1]) / (2 * FINE_STEPS * FINE_STEPS);
}

void cut_cell(const Lagrange *lagrange, const Domain *domain, LocalIndex cell, const double *values,
              NodeSet troubled, Cut *cut) {
  Cutter cutter = {.lagrange = lagrange,
                   .domain = domain,
                   .cell = cell,
                   .values = values,
                   .side = FINE_STEPS * lagrange->order,
                   .cut = cut};
  cut->length = cut->area = cut->arc_count = 0;
  scale_map(&cutter);
  sample_vertices(&cutter);
  if (troubled) confine_vertices(&cutter, troubled);
  for (int i = 0; i < cutter.side; i++) {
    const Vertex *left = cutter.vertices[i], *right = cutter.vertices[i + 1];
    if (domain->shape == SHAPE_SEGMENT) cut_segment(&cutter, left, right);
    for (int j = 0; j < column_height(&cutter, i); j++) {
      cut_triangle(&cutter, left + j, right + j, left + j + 1);
      if (j < column_height(&cutter, i + 1))
        cut_triangle(&cutter, right + j, right + j + 1, left + j + 1);
    }
  }
}
