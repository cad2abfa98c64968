/* A chord parts the corners of one sign from those of the other. So whatever has the other sign
 * between two corners, be it a thin wall or a tiny disc, is first made to hold a corner. That keeps
 * a wall tight even if it is thinner than a chord's sag. */
#include "arrival/mosaic/cut_plan.h"

#include "arrival/mosaic/curve_search.h"

typedef struct {
  CurveSearch search;
  const Convex *shape;
  double heights[MOST_SURVEYED];
  double most_sag;
  Doubt doubt;
} Planner;

/* Places where the other sign crosses an edge, or touches it. */
typedef struct {
  int count;
  int edge, sign; /* of the first, and of its ends */
  Point at[2];
  bool grazed; /* the curve enters by an edge, but less deep than the sag */
} Gates;

static Slope slope_at(const Planner *self, Point at) {
  return curve_slope(&self->search, at, self->search.step);
}

/* Whether two slopes are those of the two flanks of something thin. */
static bool are_opposed(Slope a, Slope b) { return point_dot(a.gradient, b.gradient) < 0; }

static bool is_shallow(const Planner *self, Point dip, Point edge) {
  const Point aside = point_scaled(edge, self->most_sag / point_length(edge));
  return slope_depth(slope_at(self, dip)) <= self->most_sag &&
         !are_opposed(slope_at(self, point_sum(dip, aside)),
                      slope_at(self, point_difference(dip, aside)));
}

/* Between two points of an edge that are not of the other sign. */
static void try_gate(const Planner *self, int edge, Point from, Point to, int sign, Gates *gates) {
  Point dip;
  if (gates->count == 2 || (gates->count == 1 && (sign != gates->sign || edge == gates->edge)) ||
      !curve_dip(&self->search, from, to, sign, &dip))
    return;
  if (is_shallow(self, dip, point_difference(to, from))) {
    gates->grazed = true;
    return;
  }
  if (gates->count == 0) gates->edge = edge, gates->sign = sign;
  gates->at[gates->count++] = dip;
}

static Gates find_gates(const Planner *self) {
  const int count = self->shape->count;
  Gates gates = {0};
  for (int edge = 0; edge < count && self->doubt != NO_DOUBT; edge++) {
    const double first = self->heights[edge], last = self->heights[(edge + 1) % count];
    const double middle = self->heights[count + edge];
    const Point from = self->shape->corner[edge], to = convex_next(self->shape, edge);
    if (first * last >= 0) {
      const int sign = first + last != 0 ? sign_of(first + last) : -sign_of(middle);
      const double least = fmin(fmin(fabs(first), fabs(last)), sign * middle);
      const bool bulges = least < sign * (first + last - 2 * middle);
      if (sign && (bulges || self->doubt == DOUBT_ANYWHERE || self->search.curve->smooth))
        try_gate(self, edge, from, to, sign, &gates);
    } else if (self->doubt == DOUBT_ANYWHERE) {
      const Point root = curve_root(&self->search, from, to, first, last);
      try_gate(self, edge, from, root, sign_of(first), &gates);
      try_gate(self, edge, root, to, sign_of(last), &gates);
    }
  }
  /* A strip may leave by a corner. */
  double least = 0;
  for (int i = gates.count == 1 ? 2 : count; i < count; i++) {
    const int corner = (gates.edge + i) % count;
    if (gates.sign * self->heights[corner] > least) continue;
    least = gates.sign * self->heights[corner];
    gates.at[1] = self->shape->corner[corner];
    gates.count = 2;
  }
  return gates;
}

/* Along the strip that joins two gates, if it is straight enough, and else between them. */
static void cut_at_gates(const Planner *self, const Gates *gates, CutPlan *plan) {
  if (gates->count == 1) {
    plan->line = line_through(gates->at[0], point_difference(convex_next(self->shape, gates->edge),
                                                             self->shape->corner[gates->edge]));
    return;
  }
  const Point chord = point_difference(gates->at[1], gates->at[0]);
  const Point aside = point_scaled(point_left(chord), self->most_sag / 2 / point_length(chord));
  plan->line = line_through(point_middle(gates->at[0], gates->at[1]), chord);
  for (int i = 1; i <= 2; i++) {
    const Point inner = point_between(gates->at[0], gates->at[1], i / 3.);
    Point dip;
    if (!curve_dip(&self->search, point_difference(inner, aside), point_sum(inner, aside),
                   gates->sign, &dip))
      return;
  }
  plan->line = line_through(gates->at[0], aside);
  plan->sag = self->most_sag;
}

/* Counts the changes of sign from corner to corner, and gives the places of a fall and a rise. */
static int find_crossings(const Planner *self, Point crossings[2]) {
  const Convex *shape = self->shape;
  const double *heights = self->heights;
  int changes = 0;
  for (int i = 0; i < shape->count; i++) {
    int next = (i + 1) % shape->count;
    const bool beside = heights[next] != 0;
    while (heights[next] == 0 && next != i) next = (next + 1) % shape->count;
    if (sign_of(heights[i]) * sign_of(heights[next]) >= 0 || ++changes > 2) continue;
    crossings[heights[i] < 0] = beside ? curve_root(&self->search, shape->corner[i],
                                                    shape->corner[next], heights[i], heights[next])
                                       : convex_next(shape, i);
  }
  return changes;
}

static void follow_chord(const Planner *self, const Point ends[2], bool may_search, CutPlan *plan) {
  const Point chord = point_difference(ends[1], ends[0]);
  const Slope first = slope_at(self, point_between(ends[0], ends[1], 1. / 3));
  const Slope last = slope_at(self, point_between(ends[0], ends[1], 2. / 3));
  const double sag = 9. / 8 * fmax(slope_depth(first), slope_depth(last));
  if (may_search && sag > self->most_sag && point_length(chord) > 4 * self->most_sag)
    plan->line = line_through(point_middle(ends[0], ends[1]), chord);
  else if (may_search && are_opposed(first, last))
    plan->line = convex_bisector(self->shape);
  else
    *plan = (CutPlan){PLAN_CUT, line_through(ends[0], point_left(chord)), plan->above,
                      fmin(sag, self->most_sag), plan->missed};
}

/* A curve that only touches 0 may run from one corner to another. */
static void join_zeros(const Planner *self, int first, int last, CutPlan *plan) {
  const Convex *shape = self->shape;
  const Gates gates = {2, .sign = plan->above ? 1 : -1,
                       .at = {shape->corner[first], shape->corner[last]}};
  cut_at_gates(self, &gates, plan);
  if (plan->sag > 0 && (last == first + 1 || last == first + shape->count - 1))
    plan->kind = PLAN_HOLD;
}

/* No corner and no edge has the other sign, but the inside may have. */
static void look_inside(const Planner *self, bool grazed, CutPlan *plan) {
  const SwitchCurve *curve = self->search.curve;
  const int count = self->shape->count;
  const Doubt doubt = self->doubt;
  int nearest = 0, zeros = 0, zero[MOST_CORNERS];
  for (int i = 0; i <= 2 * count; i++) {
    if (fabs(self->heights[i]) < fabs(self->heights[nearest])) nearest = i;
    if (i < count && self->heights[i] == 0) zero[zeros++] = i;
  }
  Point spot = curve->points[nearest];
  plan->line = convex_bisector(self->shape);
  if (self->heights[2 * count] * (plan->above ? 1 : -1) < 0) return;
  if (doubt == DOUBT_ANYWHERE && zeros == 2)
    join_zeros(self, zero[0], zero[1], plan);
  else if (doubt != NO_DOUBT && !grazed && !zeros && curve_seek(&self->search, self->shape, &spot))
    plan->line = line_through(spot, point_left(point_difference(spot, curve->points[nearest])));
  else if (doubt != DOUBT_ANYWHERE || zeros == 1)
    plan->kind = PLAN_HOLD;
}

/* A high power is within the noise of 0 far from its curve. */
static void review_zeros(Planner *self) {
  const SwitchCurve *curve = self->search.curve;
  for (int i = 0; i <= 2 * self->shape->count; i++) {
    self->heights[i] = curve->heights[i];
    if (self->doubt != DOUBT_ANYWHERE || self->heights[i] != 0) continue;
    const Slope slope = slope_at(self, curve->points[i]);
    if (slope_depth(slope) > self->search.step) self->heights[i] = slope.height;
  }
}

CutPlan cut_plan(Branches *branches, const Convex *shape, const SwitchCurve *curve, double most_sag,
                 bool may_search) {
  Planner self = {{branches, curve, most_sag / 16},
                  shape,
                  .most_sag = most_sag,
                  switch_curve_doubt(curve, shape->count)};
  review_zeros(&self);
  double sum = 0;
  for (int i = 0; i < shape->count; i++) sum += self.heights[i];
  CutPlan plan = {PLAN_HALVE, .above = (sum != 0 ? sum : self.heights[2 * shape->count]) > 0};
  const Gates gates = find_gates(&self);
  if (gates.count > 0 && may_search) {
    cut_at_gates(&self, &gates, &plan);
    return plan;
  }
  if (gates.count == 2) plan.missed = point_distance(gates.at[0], gates.at[1]);
  Point ends[2];
  const int changes = find_crossings(&self, ends);
  if (changes == 2 && squared_distance(ends[0], ends[1]) > 0)
    follow_chord(&self, ends, may_search, &plan);
  else if (!may_search)
    plan.kind = PLAN_HOLD;
  else if (changes == 0)
    look_inside(&self, gates.grazed, &plan);
  else
    plan.line = convex_bisector(shape);
  return plan;
}
