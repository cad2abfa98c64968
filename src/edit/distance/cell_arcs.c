#include "edit/distance/cell_arcs.h"

#include "mesh/geometry.h"

static const double ROOT_TOLERANCE = 1e-13; /* of the bracket */
static const double MOST_BULGE = 0.25;      /* of an arc's length */
static const double LEAST_TANGENT = 1e-6;   /* of the cell: a shorter arc has no direction */
enum { MOST_ITERATIONS = 100 };

static Status add_arc(Trace *trace, CurveArc arc) {
  RESERVE(trace->scratch, trace->arcs, trace->room, trace->count + 1);
  trace->arcs[trace->count++] = arc;
  return STATUS_OK;
}

Status trace_add_segment(Trace *trace, Point start, Point end) {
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
  return trace_add_segment(trace, end, point_between(end, point_sum(end, tangent), size / length));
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

Status trace_cut_cell(Trace *trace) {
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
