#include "edit/distance/zero_set.h"

#include "mesh/geometry.h"
#include "parallel/agree.h"
#include "parallel/gather.h"

enum {
  REFINEMENT = 2,
  MOST_STEPS = REFINEMENT * MAX_LATTICE_ORDER,
  MOST_POINTS = (MOST_STEPS + 1) * (MOST_STEPS + 1),
  MOST_ITERATIONS = 100
};

static const double ROOT_TOLERANCE = 1e-13; /* of the bracket */
static const double MOST_BULGE = 0.25;      /* of an arc's length */
static const double LEAST_TANGENT = 1e-6;   /* of the cell: a shorter arc has no direction */

/* Bit i: the point i steps along a face is inside. */
typedef uint16_t FaceSigns;
enum { TRACED = 1 << 15 };

struct ZeroFinder {
  const Nodal *nodal;
  const Domain *domain;
  int steps, count, face_points;
  Point point[MOST_POINTS];
  int at[MOST_STEPS + 2][MOST_STEPS + 2]; /* the point so many steps along each axis, or -1 */
  int of_node[MAX_LATTICE_NODES], on_face[MAX_FACES][MOST_STEPS + 1];
  FaceSigns *signs; /* [owned cell][face]; 0 between traces */
  Halo halo;
};

typedef struct {
  ZeroFinder *finder;
  CellFunction function;
  Pool *pool, *scratch;
  ZeroSet *set;
  CurveArc *arcs; /* this rank's */
  size_t count, room, own_room;

  /* Of the cell in hand. */
  LocalIndex cell;
  CellMap map;
  double value[MOST_POINTS];
} Trace;

static int point_at(const ZeroFinder *finder, Point reference) {
  return finder->at[lround(reference.x * finder->steps)][lround(reference.y * finder->steps)];
}

static Status lay_points(Pool *pool, const Nodal *nodal, ZeroFinder **created) {
  const LatticeTables *lattice = &nodal->lattice;
  const Domain *domain = nodal->space->domain;
  const Shape shape = domain->shape;
  const int steps = REFINEMENT * lattice->order;
  ZeroFinder *finder;
  ALLOCATE(pool, finder, 1);
  *created = finder;
  *finder = (ZeroFinder){.nodal = nodal,
                         .domain = domain,
                         .steps = steps,
                         .face_points = shape == SHAPE_SEGMENT ? 1 : steps + 1};
  for (int i = 0; i <= steps + 1; i++)
    for (int j = 0; j <= steps + 1; j++) {
      const int top = shape == SHAPE_SEGMENT ? 0 : steps - (shape == SHAPE_TRIANGLE ? i : 0);
      finder->at[i][j] = i <= steps && j <= top ? finder->count++ : -1;
      if (finder->at[i][j] >= 0)
        finder->point[finder->at[i][j]] = (Point){(double)i / steps, (double)j / steps};
    }
  for (int node = 0; node < lattice->nodes; node++)
    finder->of_node[node] = point_at(finder, lattice->point[node]);
  for (int face = 0; face < domain->faces; face++)
    for (int i = 0; i < finder->face_points; i++)
      finder->on_face[face][i] =
          point_at(finder, reference_face_point(shape, face, (double)i / steps));
  ALLOCATE(pool, finder->signs, (size_t)domain->owned * domain->faces);
  return STATUS_OK;
}

Status zero_finder_create(Pool *pool, const Nodal *nodal, ZeroFinder **created) {
  const Domain *domain = nodal->space->domain;
  TRY_ALL(domain->comm, lay_points(pool, nodal, created));
  return halo_create(pool, domain, domain->faces, &(*created)->halo);
}

static Status add_arc(Trace *trace, CurveArc arc) {
  RESERVE(trace->scratch, trace->arcs, trace->room, trace->count + 1);
  trace->arcs[trace->count++] = arc;
  return STATUS_OK;
}

static Status add_segment(Trace *trace, Point start, Point end) {
  return add_arc(trace, (CurveArc){start, point_middle(start, end), end});
}

static CurveArc in_mesh(const CellMap *map, CurveArc arc) {
  return (CurveArc){cell_map_point(map, arc.start), cell_map_point(map, arc.middle),
                    cell_map_point(map, arc.end)};
}

static Status add_cell_arc(Trace *trace, CurveArc reference) {
  ZeroSet *set = trace->set;
  const CurveArc arc = in_mesh(&trace->map, reference);
  const bool plane = trace->finder->domain->shape != SHAPE_SEGMENT;
  RESERVE(trace->pool, set->own, trace->own_room, set->own_count + 1);
  set->own[set->own_count++] =
      (CellArc){trace->cell, reference, plane ? point_distance(arc.start, arc.end) : 1};
  return add_arc(trace, arc);
}

/* Between two reference points, one of them inside. False position takes two steps in three, and
 * bisection the third, which finds a jump or the edge of a plateau at 0. */
static Point find_crossing(const Trace *trace, const Point ends[2], const double at_ends[2]) {
  double share[2] = {0, 1}, value[2] = {at_ends[0], at_ends[1]};
  int last_side = -1;
  for (int i = 0; i < MOST_ITERATIONS && share[1] - share[0] > ROOT_TOLERANCE; i++) {
    const double width = share[1] - share[0], margin = ROOT_TOLERANCE / 2;
    const double guess = i % 3 == 2 ? 0.5 : value[0] / (value[0] - value[1]);
    const double next = share[0] + fmin(fmax(guess * width, margin), width - margin);
    const Point point = point_between(ends[0], ends[1], next);
    double found;
    trace->function.evaluate(trace->function.context, 1, &point, &found);
    const int side = (found <= 0) != (at_ends[0] <= 0);
    if (side == last_side) value[!side] /= 2;
    share[side] = next;
    value[side] = found;
    last_side = side;
  }
  return point_between(ends[0], ends[1], (share[0] + share[1]) / 2);
}

static Point crossing_between(const Trace *trace, int first, int second) {
  const Point *point = trace->finder->point;
  return find_crossing(trace, (Point[]){point[first], point[second]},
                       (double[]){trace->value[first], trace->value[second]});
}

static Point into_cell(Shape shape, Point at) {
  const Point held = {fmin(fmax(at.x, 0), 1), fmin(fmax(at.y, 0), 1)};
  const double excess = shape == SHAPE_TRIANGLE ? fmax(held.x + held.y - 1, 0) / 2 : 0;
  return (Point){held.x - excess, held.y - excess};
}

/* Where the border crosses the normal through the middle of a chord, or else that middle. */
static Point find_middle(const Trace *trace, Point start, Point end) {
  const Point middle = point_middle(start, end);
  const Point reach = {MOST_BULGE * (start.y - end.y), MOST_BULGE * (end.x - start.x)};
  Point ends[] = {point_sum(middle, reach), point_difference(middle, reach)};
  for (int i = 0; i < 2 && !trace->function.extends; i++)
    ends[i] = into_cell(trace->finder->domain->shape, ends[i]);
  double values[2];
  trace->function.evaluate(trace->function.context, 2, ends, values);
  const bool brackets = (values[0] <= 0 && values[1] > 0) || (values[0] > 0 && values[1] <= 0);
  return brackets ? find_crossing(trace, ends, values) : middle;
}

static bool runs_along_wall(const Trace *trace, int first, int second) {
  const ZeroFinder *finder = trace->finder;
  const Domain *domain = finder->domain;
  for (int face = 0; face < domain->faces; face++) {
    if (domain->neighbour[(size_t)trace->cell * domain->faces + face] != NO_NEIGHBOUR) continue;
    int found = 0;
    for (int i = 0; i < finder->face_points; i++)
      found += finder->on_face[face][i] == first || finder->on_face[face][i] == second;
    if (found == 2) return true;
  }
  return false;
}

static Status continue_beyond(Trace *trace, Point from, Point middle, Point end) {
  const Point tangent = {3 * (end.x - middle.x) + (from.x - middle.x),
                         3 * (end.y - middle.y) + (from.y - middle.y)};
  const double length = sqrt(point_dot(tangent, tangent)), size = sqrt(2 * trace->map.measure);
  if (length < LEAST_TANGENT * size) return STATUS_OK;
  return add_segment(trace, end, point_between(end, point_sum(end, tangent), size / length));
}

static Status cut_triangle(Trace *trace, const int corner[3]) {
  if (corner[0] < 0 || corner[1] < 0 || corner[2] < 0) return STATUS_OK;
  Point ends[2];
  bool at_wall[2];
  int found = 0;
  for (int edge = 0; edge < 3 && found < 2; edge++) {
    const int first = corner[edge], second = corner[(edge + 1) % 3];
    if ((trace->value[first] <= 0) == (trace->value[second] <= 0)) continue;
    at_wall[found] = runs_along_wall(trace, first, second);
    ends[found++] = crossing_between(trace, first, second);
  }
  if (found < 2) return STATUS_OK;
  const CurveArc reference = {ends[0], find_middle(trace, ends[0], ends[1]), ends[1]};
  const CurveArc arc = in_mesh(&trace->map, reference);
  if (at_wall[0]) TRY(continue_beyond(trace, arc.end, arc.middle, arc.start));
  if (at_wall[1]) TRY(continue_beyond(trace, arc.start, arc.middle, arc.end));
  return add_cell_arc(trace, reference);
}

static Status cut_interval(Trace *trace) {
  for (int i = 0; i < trace->finder->steps; i++) {
    if ((trace->value[i] <= 0) == (trace->value[i + 1] <= 0)) continue;
    const Point point = crossing_between(trace, i, i + 1);
    TRY(add_cell_arc(trace, (CurveArc){point, point, point}));
  }
  return STATUS_OK;
}

static Status cut_cell_in_hand(Trace *trace) {
  const ZeroFinder *finder = trace->finder;
  trace->map = cell_map(finder->domain, trace->cell);
  trace->function.evaluate(trace->function.context, finder->count, finder->point, trace->value);
  for (int i = 0; i < finder->count; i++) {
    if (!isnan(trace->value[i])) continue;
    const Point at = cell_map_point(&trace->map, finder->point[i]);
    FAIL(STATUS_INPUT, "the formula gives nan at (%.9g, %.9g); make it finite on the whole mesh",
         at.x, at.y);
  }
  if (finder->domain->shape == SHAPE_SEGMENT) return cut_interval(trace);
  for (int i = 0; i < finder->steps; i++)
    for (int j = 0; j < finder->steps; j++) {
      const int right = finder->at[i + 1][j], above = finder->at[i][j + 1];
      TRY(cut_triangle(trace, (int[]){finder->at[i][j], right, above}));
      TRY(cut_triangle(trace, (int[]){finder->at[i + 1][j + 1], above, right}));
    }
  return STATUS_OK;
}

static Status trace_cell(Trace *trace, LocalIndex cell, uint64_t *inside) {
  const ZeroFinder *finder = trace->finder;
  const CellSide side = trace->function.select(trace->function.context, cell);
  FaceSigns *signs = finder->signs + (size_t)cell * finder->domain->faces;
  const FaceSigns whole_face = (FaceSigns)((1U << finder->face_points) - 1);
  *inside = side == CELL_INSIDE ? UINT64_MAX : 0;
  for (int face = 0; face < finder->domain->faces; face++)
    signs[face] = TRACED | (side == CELL_INSIDE ? whole_face : 0);
  if (side != CELL_MAY_BE_CUT) return STATUS_OK;
  trace->cell = cell;
  TRY(cut_cell_in_hand(trace));
  for (int node = 0; node < finder->nodal->lattice.nodes; node++)
    *inside |= (uint64_t)(trace->value[finder->of_node[node]] <= 0) << node;
  for (int face = 0; face < finder->domain->faces; face++)
    for (int i = 0; i < finder->face_points; i++)
      signs[face] |= (FaceSigns)((trace->value[finder->on_face[face][i]] <= 0) << i);
  return STATUS_OK;
}

static Status trace_cells(Trace *trace, CellList cells) {
  ZeroSet *set = trace->set;
  ALLOCATE(trace->pool, set->inside, cells.count);
  for (LocalIndex i = 0; i < cells.count; i++)
    TRY(trace_cell(trace, cell_list_item(cells, i), set->inside + i));
  return STATUS_OK;
}

static Status exchange_signs(ZeroFinder *finder) {
  Halo *halo = &finder->halo;
  for (LocalIndex i = 0; i < halo->shared_count; i++)
    for (int face = 0; face < halo->width; face++)
      halo->outgoing[(size_t)i * halo->width + face] =
          finder->signs[(size_t)halo->shared[i] * halo->width + face];
  TRY(halo_begin(halo));
  return halo_end(halo);
}

static FaceSigns signs_across(const ZeroFinder *finder, size_t slot) {
  const Domain *domain = finder->domain;
  const LocalIndex other = domain->neighbour[slot], ghost = other - domain->owned;
  if (other == NO_NEIGHBOUR) return 0;
  const int face = domain->neighbour_face[slot];
  return ghost < 0 ? finder->signs[(size_t)other * domain->faces + face]
                   : (FaceSigns)finder->halo.ghost[(size_t)ghost * domain->faces + face];
}

/* Adds the parts of a face that have this cell inside and the one across outside. */
static Status trace_face(Trace *trace, Side side) {
  const ZeroFinder *finder = trace->finder;
  const size_t slot = (size_t)side.cell * finder->domain->faces + side.face;
  const FaceSigns own = finder->signs[slot], other = signs_across(finder, slot);
  const int last = finder->face_points - 1;
  if (own == TRACED || !other) return STATUS_OK;
  for (int i = 0, first = 0; i <= last + 1; i++) {
    if (i <= last && own >> i & 1 && !(other >> (last - i) & 1)) continue;
    if (first < i)
      TRY(add_segment(trace, face_point(finder->domain, side, (double)first / finder->steps),
                      face_point(finder->domain, side, (i - 1.0) / finder->steps)));
    first = i + 1;
  }
  return STATUS_OK;
}

static Status trace_faces(Trace *trace, CellList cells) {
  const int faces = trace->finder->domain->faces;
  for (LocalIndex i = 0; i < cells.count; i++)
    for (int face = 0; face < faces; face++)
      TRY(trace_face(trace, (Side){cell_list_item(cells, i), face}));
  for (LocalIndex i = 0; i < cells.count; i++)
    for (int face = 0; face < faces; face++)
      trace->finder->signs[(size_t)cell_list_item(cells, i) * faces + face] = 0;
  return STATUS_OK;
}

Status zero_set_trace(Pool *pool, ZeroFinder *finder, CellFunction function, CellList cells,
                      ZeroSet *set) {
  SCRATCH(scratch);
  MPI_Comm comm = finder->domain->comm;
  Trace trace = {
      .finder = finder, .function = function, .pool = pool, .scratch = &scratch, .set = set};
  *set = (ZeroSet){0};
  TRY_ALL(comm, trace_cells(&trace, cells));
  TRY(exchange_signs(finder));
  TRY_ALL(comm, trace_faces(&trace, cells));
  ItemList all;
  TRY(comm_gather_sorted(pool, comm, (ItemList){trace.count, sizeof(CurveArc), trace.arcs}, &all));
  set->count = all.count;
  set->arcs = all.items;
  return STATUS_OK;
}
