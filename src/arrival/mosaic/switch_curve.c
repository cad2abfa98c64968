#include "arrival/mosaic/switch_curve.h"

/* How far the heights depart from linear, at the middles of the edges or at the centre. */
static double bulge_of(const double *heights, int count) {
  double mean = 0, bulge = 0;
  for (int i = 0; i < count; i++) {
    mean += heights[i] / count;
    bulge = fmax(bulge, fabs(heights[count + i] - (heights[i] + heights[(i + 1) % count]) / 2));
  }
  return fmax(bulge, fabs(heights[2 * count] - mean));
}

Doubt switch_curve_doubt(const SwitchCurve *curve, int corners) {
  const double *heights = curve->heights, bulge = bulge_of(heights, corners);
  double least = INFINITY, greatest = 0;
  for (int i = 0; i <= 2 * corners; i++) {
    least = fmin(least, fabs(heights[i]));
    greatest = fmax(greatest, fabs(heights[i]));
  }
  if (least >= 2 * bulge || bulge <= 2 * curve->noise)
    return curve->smooth ? DOUBT_NEARBY : NO_DOUBT;
  return bulge > (greatest - least) / 8 ? DOUBT_ANYWHERE : DOUBT_NEARBY;
}

static bool is_plain(const SwitchCurve *curve, int corners, int *sign) {
  bool has[3] = {false, false, false};
  for (int i = 0; i <= 2 * corners; i++) has[1 + sign_of(curve->heights[i])] = true;
  *sign = has[2] - has[0];
  return !(has[0] && has[2]) && switch_curve_doubt(curve, corners) == NO_DOUBT;
}

/* Holds the switch if its branch is plain. */
static bool settle(Branches *branches, int corners, double round_off, SwitchCurve *curve) {
  const BranchRange allowed = branches->allowed[curve->index];
  const int count = 2 * corners + 1;
  double *held = branches->held + curve->index, *heights = curve->heights;
  *held = allowed.low;
  if (allowed.low == allowed.high) return true;
  const double operands = branches_argument(branches, curve->index, count, heights);
  if (branches_is_equality(branches, curve->index)) {
    const bool of_region = branches->switches[curve->index] >= branches->first_of_regions;
    *held = of_region ? NAN : heights[count - 1] == 0 ? -1 : 0;
    return true;
  }
  double least = heights[0], greatest = heights[0], sum = 0;
  for (int i = 0; i < count; i++) {
    least = heights[i] < least ? heights[i] : least;
    greatest = heights[i] > greatest ? heights[i] : greatest;
    sum += heights[i];
  }
  *held = NAN;
  if (!isfinite(sum) || least == greatest) return true;
  const double range = greatest - least;
  const double noise = curve->noise = round_off * range + 64 * DBL_EPSILON * operands;
  curve->number = allowed.low + 1 == allowed.high
                      ? allowed.high
                      : fmin(fmax(round((least + greatest) / 2), allowed.low + 1), allowed.high);
  curve->smooth = branches_is_smooth(branches, curve->index);
  if (curve->smooth) curve->number = branches_foot(branches, curve->index, least, greatest);
  if (isnan(curve->number)) return true;
  int sign = (least - curve->number > 2 * range) - (curve->number - greatest > 2 * range);
  for (int i = 0; i < count && !sign; i++)
    heights[i] = fabs(heights[i] - curve->number) > noise ? heights[i] - curve->number : 0;
  if (!sign && !is_plain(curve, corners, &sign)) return false;
  if (sign) *held = curve->number - (sign < 0);
  return true;
}

void switch_curve_find(Branches *branches, const Convex *shape, double round_off,
                       SwitchCurve *curve) {
  const int corners = shape->count, count = 2 * corners + 1;
  Point *points = curve->points;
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
