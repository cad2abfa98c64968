#include "arrival/mosaic/switch_curve.h"

enum { NO_EDGE = -1, MOST_ROUNDS = 60 };

static int sign_of(double value) { return (value > 0) - (value < 0); }

/* The share of an edge at which the parabola through its three heights is furthest across 0 from
 * both ends, or NAN. */
static double find_dip(const double *heights, int count, int edge) {
  const double first = heights[edge], last = heights[(edge + 1) % count];
  const double bulge = 4 * heights[count + edge] - 2 * (first + last);
  if (first * last < 0 || bulge == 0) return NAN;
  const double share = 0.5 + (last - first) / (2 * bulge);
  const double height = first + share * (last - first) + bulge * share * (1 - share);
  const bool across = height * (first + last) < 0 || first + last == 0;
  return share > 0 && share < 1 && across ? share : NAN;
}

/* A closed curve can hide between the samples only if the argument is far from linear, and comes
 * as near to the number as it departs from linear. */
static bool may_hide_curve(const double *heights, int count) {
  double least = INFINITY, greatest = 0, mean = 0, bulge = 0;
  for (int i = 0; i <= 2 * count; i++) {
    least = fmin(least, fabs(heights[i]));
    greatest = fmax(greatest, fabs(heights[i]));
  }
  for (int i = 0; i < count; i++) {
    mean += heights[i] / count;
    bulge = fmax(bulge, fabs(heights[count + i] - (heights[i] + heights[(i + 1) % count]) / 2));
  }
  bulge = fmax(bulge, fabs(heights[2 * count] - mean));
  return least < 2 * bulge && bulge > (greatest - least) / 8;
}

static bool is_plain(const double *heights, int count, int *sign) {
  bool has[3] = {false, false, false};
  for (int i = 0; i <= 2 * count; i++) has[1 + sign_of(heights[i])] = true;
  *sign = has[2] - has[0];
  if (has[0] && has[2]) return false;
  for (int edge = 0; edge < count; edge++)
    if (!isnan(find_dip(heights, count, edge))) return false;
  return !may_hide_curve(heights, count);
}

/* Holds the switch if its branch is plain. */
static bool settle(Branches *branches, int corners, double round_off, SwitchCurve *curve) {
  const BranchRange allowed = branches->allowed[curve->index];
  const int count = 2 * corners + 1;
  double *held = branches->held + curve->index, *heights = curve->heights;
  *held = allowed.low;
  if (allowed.low == allowed.high) return true;
  const double operands = branches_argument(branches, curve->index, count, heights);
  double least = heights[0], greatest = heights[0], sum = 0;
  for (int i = 0; i < count; i++) {
    least = heights[i] < least ? heights[i] : least;
    greatest = heights[i] > greatest ? heights[i] : greatest;
    sum += heights[i];
  }
  *held = NAN;
  if (!isfinite(sum) || least == greatest) return true;
  const double range = greatest - least, noise = round_off * range + 64 * DBL_EPSILON * operands;
  curve->number = allowed.low + 1 == allowed.high
                      ? allowed.high
                      : fmin(fmax(round((least + greatest) / 2), allowed.low + 1), allowed.high);
  int sign = (least - curve->number > 2 * range) - (curve->number - greatest > 2 * range);
  for (int i = 0; i < count && !sign; i++)
    heights[i] = fabs(heights[i] - curve->number) > noise ? heights[i] - curve->number : 0;
  if (!sign && !is_plain(heights, corners, &sign)) return false;
  if (sign) *held = curve->number - (sign < 0);
  return true;
}

void switch_curve_find(Branches *branches, const Convex *shape, double round_off,
                       SwitchCurve *curve) {
  const int corners = shape->count, count = 2 * corners + 1;
  Point points[MOST_SURVEYED];
  for (int i = 0; i < corners; i++) {
    points[i] = shape->corner[i];
    points[corners + i] = point_middle(shape->corner[i], convex_next(shape, i));
  }
  points[2 * corners] = convex_centre(shape);
  branches_load(branches, count, points);
  branches_run(branches, count, 0, branches->switches[0]);
  for (curve->index = 0; curve->index < branches->switch_count; curve->index++) {
    if (!settle(branches, corners, round_off, curve)) return;
    branches_run(branches, count, branches->switches[curve->index],
                 branches->switches[curve->index + 1]);
  }
  curve->index = NO_SWITCH;
}

static void heights_at(Branches *branches, const SwitchCurve *curve, int count, const Point *points,
                       double *heights) {
  branches_load(branches, count, points);
  branches_run(branches, count, 0, branches->switches[curve->index]);
  branches_argument(branches, curve->index, count, heights);
  for (int i = 0; i < count; i++) heights[i] -= curve->number;
}

/* The height over its slope, by differences of `step`: about the signed distance to the curve. */
static double depth_at(Branches *branches, const SwitchCurve *curve, Point at, double step) {
  double heights[3];
  heights_at(branches, curve, 3, (Point[]){at, {at.x + step, at.y}, {at.x, at.y + step}}, heights);
  const double rise = hypot(heights[1] - heights[0], heights[2] - heights[0]);
  return heights[0] == 0 ? 0 : heights[0] * step / rise;
}

/* By the Illinois method, between heights of opposite signs. */
static Point find_root(Branches *branches, const SwitchCurve *curve, Point from, Point to,
                       double first, double last) {
  const double noise = 1e-12 * fmin(fabs(first), fabs(last));
  double shares[2] = {0, 1}, heights[2] = {first, last}, height = INFINITY;
  Point root = from;
  for (int round = 0, kept = NO_EDGE;
       round < MOST_ROUNDS && fabs(height) > noise && shares[1] - shares[0] > 1e-12; round++) {
    const double share =
        shares[0] + (shares[1] - shares[0]) * heights[0] / (heights[0] - heights[1]);
    root = point_between(from, to, share);
    heights_at(branches, curve, 1, &root, &height);
    const int moved = height * last > 0;
    if (kept == !moved) heights[kept] /= 2;
    kept = !moved;
    shares[moved] = share;
    heights[moved] = height;
  }
  return root;
}

/* Counts the changes of sign from corner to corner, and gives the places of a fall and a rise. */
static int find_crossings(Branches *branches, const Convex *shape, const SwitchCurve *curve,
                          Point crossings[2]) {
  const double *heights = curve->heights;
  int changes = 0;
  for (int i = 0; i < shape->count; i++) {
    int next = (i + 1) % shape->count;
    const bool beside = heights[next] != 0;
    while (heights[next] == 0 && next != i) next = (next + 1) % shape->count;
    if (sign_of(heights[i]) * sign_of(heights[next]) >= 0 || ++changes > 2) continue;
    crossings[heights[i] < 0] = beside ? find_root(branches, curve, shape->corner[i],
                                                   shape->corner[next], heights[i], heights[next])
                                       : convex_next(shape, i);
  }
  return changes;
}

CutPlan switch_curve_plan(Branches *branches, const Convex *shape, const SwitchCurve *curve,
                          double most_sag, bool may_search) {
  const int count = shape->count;
  const double *heights = curve->heights, step = most_sag / 16;
  double sum = 0;
  for (int i = 0; i < count; i++) sum += heights[i];
  CutPlan plan = {PLAN_HALVE, .above = (sum != 0 ? sum : heights[2 * count]) > 0};
  for (int edge = 0; edge < count && may_search; edge++) {
    const double share = find_dip(heights, count, edge);
    if (isnan(share)) continue;
    const Point from = shape->corner[edge], to = convex_next(shape, edge);
    const Point dip = point_between(from, to, share);
    const double depth = depth_at(branches, curve, dip, step);
    if (depth * (heights[edge] + heights[(edge + 1) % count]) > 0 || fabs(depth) <= most_sag)
      continue;
    plan.line = line_through(dip, point_difference(to, from));
    return plan;
  }
  Point ends[2];
  const int changes = find_crossings(branches, shape, curve, ends);
  if (changes != 2 || squared_distance(ends[0], ends[1]) == 0) {
    const bool inner = heights[2 * count] * sum < 0;
    plan.line = convex_bisector(shape);
    if (!may_search || (changes == 0 && !inner && !may_hide_curve(heights, count)))
      plan.kind = PLAN_HOLD;
    return plan;
  }
  const Point chord = point_difference(ends[1], ends[0]);
  for (int i = 1; i <= 2; i++) {
    const Point inner = point_between(ends[0], ends[1], i / 3.);
    plan.sag = fmax(plan.sag, 9. / 8 * fabs(depth_at(branches, curve, inner, step)));
  }
  if (may_search && plan.sag > most_sag && point_length(chord) > 4 * most_sag) {
    plan.line = line_through(point_middle(ends[0], ends[1]), chord);
    return plan;
  }
  return (CutPlan){PLAN_CUT, line_through(ends[0], point_left(chord)), plan.above,
                   fmin(plan.sag, most_sag)};
}
