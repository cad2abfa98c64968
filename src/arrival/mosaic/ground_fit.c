#include "arrival/mosaic/ground_fit.h"

#include <string.h>

/* The most by which a speed may vary in a fragment. Three Gauss points then give the time along a
 * line to 2e-4. A general form has no bent rays, so its chords must stay within half a percent. */
static const double MOST_RATIO = 2.5, MOST_RATIO_UNBENT = 1.4;

/* A speed counts as zero below this share of one nearby. Where it falls to zero, so much of a cell
 * beside that place is taken for a barrier. */
static const double NEGLIGIBLE_SPEED = 1e-7, RIM_OF_ZERO = 0.01;

/* A polynomial that is further off than this is no better than a mean. */
static const double POOR_FIT = 0.05;

enum { MOST_SAMPLES = 3 * MOST_CORNERS + 4, MOST_GAUGES = 8, MOST_ROUNDS = 12 };

/* The corners, the middles of the edges, the centre, a point towards each corner, and the middles
 * of the frame. Gauges are the values of H for gradients all round, at which it is 1 at the centre.
 */
typedef struct {
  Cutter *cutter;
  const CutPatch *patch;
  int corners, count, gauge_count;
  int frame[QUADRATIC_TERMS]; /* the corners of the largest triangle, then its middles */
  Point points[MOST_SAMPLES], gradients[MOST_GAUGES];
  double coefficients[MOST_SAMPLES * MAX_COEFFICIENTS], gauges[MOST_SAMPLES][MOST_GAUGES];
} Samples;

static void place_samples(const Convex *shape, Samples *samples) {
  const int n = samples->corners = shape->count;
  const Point centre = samples->points[2 * n] = convex_centre(shape), *corner = shape->corner;
  int *frame = samples->frame;
  for (int i = 0; i < n; i++) {
    samples->points[i] = corner[i];
    samples->points[n + i] = point_middle(corner[i], convex_next(shape, i));
    samples->points[2 * n + 1 + i] = point_middle(corner[i], centre);
  }
  samples->count = 3 * n + 1;
  for (int i = 0; i < QUADRATIC_TERMS; i++) frame[i] = i;
  if (n == 3) return;
  double largest = 0;
  for (int i = 0; i < n; i++)
    for (int j = i + 1; j < n; j++)
      for (int k = j + 1; k < n; k++) {
        const double area = twice_area(corner[i], corner[j], corner[k]);
        if (area > largest) largest = area, frame[0] = i, frame[1] = j, frame[2] = k;
      }
  for (int i = 0; i < 3; i++) {
    const int next = frame[(i + 1) % 3];
    frame[3 + i] = next == (frame[i] + 1) % n ? n + frame[i] : samples->count++;
    samples->points[frame[3 + i]] = point_middle(corner[frame[i]], corner[next]);
  }
}

static void interpolate(const Samples *samples, const double *values, int stride, double *terms) {
  double at[QUADRATIC_TERMS];
  for (int i = 0; i < QUADRATIC_TERMS; i++) at[i] = values[samples->frame[i] * stride];
  terms[0] = at[0];
  terms[3] = 2 * ((at[0] - at[3]) + (at[1] - at[3]));
  terms[5] = 2 * ((at[0] - at[5]) + (at[2] - at[5]));
  terms[4] = 4 * ((at[0] - at[3]) + (at[4] - at[5]));
  terms[1] = at[1] - at[0] - terms[3];
  terms[2] = at[2] - at[0] - terms[5];
}

static void fit_polynomials(const Samples *samples, int width, double *numbers) {
  const Point origin = samples->points[samples->frame[0]];
  const Point a = point_difference(samples->points[samples->frame[1]], origin);
  const Point b = point_difference(samples->points[samples->frame[2]], origin);
  const double inverse = 1 / point_cross(a, b);
  const double frame[FRAME_NUMBERS] = {origin.x,       origin.y,       b.y * inverse,
                                       -b.x * inverse, -a.y * inverse, a.x * inverse};
  memcpy(numbers, frame, sizeof frame);
  for (int i = 0; i < width; i++)
    interpolate(samples, samples->coefficients + i, width,
                numbers + FRAME_NUMBERS + i * QUADRATIC_TERMS);
}

static void gauge(const Medium *medium, const Samples *samples, const double *coefficients,
                  double *gauges) {
  if (medium->form == FORM_ISOTROPIC)
    gauges[0] = coefficients[0] * samples->gradients[0].x;
  else if (coefficients[0] > 0)
    medium_hamiltonian(medium, coefficients, samples->gauge_count, samples->gradients, gauges);
  else
    memset(gauges, 0, MOST_GAUGES * sizeof *gauges);
}

/* The gradients lie evenly on the ellipse H = 1, so they find where a strong wind is sensitive. */
static void choose_gradients(const Medium *medium, const double *coefficients, Samples *samples) {
  static const double cosines[MOST_GAUGES] = {1,  M_SQRT1_2,  0, -M_SQRT1_2,
                                              -1, -M_SQRT1_2, 0, M_SQRT1_2};
  samples->gauge_count = medium->form == FORM_ISOTROPIC ? 1 : MOST_GAUGES;
  samples->gradients[0] = (Point){1 / coefficients[0], 0};
  if (medium->form == FORM_ISOTROPIC) return;
  const Metric metric = metric_create(medium, coefficients);
  const double xx = sqrt(metric.xx), yx = metric.xy / xx, yy = sqrt(metric.yy - yx * yx);
  for (int i = 0; i < MOST_GAUGES; i++) {
    const double c = cosines[i], s = cosines[(i + 6) % MOST_GAUGES];
    samples->gradients[i] = point_sum(metric.drift, (Point){xx * c, yx * c + yy * s});
  }
  if (medium->form != FORM_GENERAL) return;
  double values[MOST_GAUGES];
  medium_hamiltonian(medium, coefficients, MOST_GAUGES, samples->gradients, values);
  for (int i = 0; i < MOST_GAUGES; i++)
    samples->gradients[i] = point_scaled(samples->gradients[i], values[i] > 0 ? 1 / values[i] : 0);
}

typedef struct {
  int gauge;
  double least, greatest;
  Point slowest, fastest;
} Extremes;

/* Along an edge the least value may lie between the samples. */
static Extremes find_extremes(const Samples *samples, int gauge) {
  Extremes found = {gauge, INFINITY, 0, {0, 0}, {0, 0}};
  for (int i = 0; i < samples->count; i++) {
    const double value = samples->gauges[i][gauge];
    if (value < found.least) found.least = value, found.slowest = samples->points[i];
    if (value > found.greatest) found.greatest = value, found.fastest = samples->points[i];
  }
  for (int i = 0; i < samples->corners; i++) {
    const int next = i + 1 < samples->corners ? i + 1 : 0;
    const double first = samples->gauges[i][gauge], rise = samples->gauges[next][gauge] - first;
    const double bulge = 4 * (samples->gauges[samples->corners + i][gauge] - first) - 2 * rise;
    if (!(fabs(rise) < -bulge)) continue;
    const double share = 0.5 + rise / (2 * bulge);
    const double value = first + share * rise + bulge * share * (1 - share);
    if (value >= found.least) continue;
    found.least = fmax(value, 0);
    found.slowest = point_between(samples->points[i], samples->points[next], share);
  }
  return found;
}

static double gauge_at(const Samples *samples, int index, Point at) {
  double coefficients[MAX_COEFFICIENTS], gauges[MOST_GAUGES];
  cutter_describe(samples->cutter, samples->patch, 1, &at, coefficients);
  gauge(samples->cutter->medium, samples, coefficients, gauges);
  return gauges[index];
}

/* The tangent to the contour of a gauge that lies between its extremes, with the slower part behind
 * it. It comes from the formulas, so it runs along a layer that the samples hardly resolve. */
static CutLine level_line(const Samples *samples, Extremes range, double level) {
  const Point rise = point_difference(range.fastest, range.slowest);
  const double slack = fmin(level - range.least, range.greatest - level) / 8;
  double shares[2] = {0, 1}, share = (level - range.least) / (range.greatest - range.least);
  Point at = point_between(range.slowest, range.fastest, share);
  double value = gauge_at(samples, range.gauge, at);
  for (int round = 0; round < MOST_ROUNDS && fabs(value - level) > slack; round++) {
    shares[value > level] = share;
    share = (shares[0] + shares[1]) / 2;
    at = point_between(range.slowest, range.fastest, share);
    value = gauge_at(samples, range.gauge, at);
  }
  const double step = samples->cutter->snap;
  const Point gradient = {gauge_at(samples, range.gauge, (Point){at.x + step, at.y}) -
                              gauge_at(samples, range.gauge, (Point){at.x - step, at.y}),
                          gauge_at(samples, range.gauge, (Point){at.x, at.y + step}) -
                              gauge_at(samples, range.gauge, (Point){at.x, at.y - step})};
  return line_through(at, point_dot(gradient, rise) > 0 ? gradient : rise);
}

static double extent_along(const Convex *shape, Point direction) {
  double low = INFINITY, high = -INFINITY;
  for (int i = 0; i < shape->count; i++) {
    low = fmin(low, point_dot(shape->corner[i], direction));
    high = fmax(high, point_dot(shape->corner[i], direction));
  }
  return high - low;
}

/* Across the edge on which a parabola fits worst, and along the contours if they cross that edge.
 */
static CutLine misfit_line(const Samples *samples, const Convex *shape, Extremes range) {
  Point worst = {0, 0}, middle = worst;
  double largest = 0;
  for (int i = 0; i < shape->count; i++) {
    const Point from = shape->corner[i], to = convex_next(shape, i);
    const double parabola =
        (3 * samples->gauges[i][range.gauge] + 6 * samples->gauges[shape->count + i][range.gauge] -
         samples->gauges[(i + 1) % shape->count][range.gauge]) /
        8;
    const double miss =
        fabs(gauge_at(samples, range.gauge, point_between(from, to, 0.25)) - parabola);
    if (miss > largest)
      largest = miss, worst = point_difference(to, from), middle = point_middle(from, to);
  }
  if (largest < samples->cutter->tolerance / 4) return convex_bisector(shape);
  const CutLine level = level_line(samples, range, (range.least + range.greatest) / 2);
  const bool crosses = fabs(point_dot(worst, level.normal)) > extent_along(shape, level.normal) / 2;
  return crosses ? level : line_through(middle, worst);
}

static double find_misfit(const Samples *samples, const Ground *ground) {
  double misfit = 0, room[MAX_COEFFICIENTS], gauges[MOST_GAUGES] = {0};
  for (int i = samples->corners == 3 ? QUADRATIC_TERMS : 0; i < samples->count; i++) {
    gauge(ground->medium, samples, ground_coefficients(ground, samples->points[i], room), gauges);
    for (int j = 0; j < samples->gauge_count; j++) {
      const double miss = fabs(gauges[j] - samples->gauges[i][j]);
      if (miss > misfit * samples->gauges[i][j]) misfit = miss / samples->gauges[i][j];
    }
  }
  return misfit;
}

/* The medium of the open sample that is nearest to the mean slowness. */
static void fit_mean(const Samples *samples, int width, GroundFit *fit) {
  double sum = 0, open = 0, least = INFINITY;
  for (int i = 0; i < samples->count; i++)
    if (samples->coefficients[i * width] > 0) sum += 1 / samples->coefficients[i * width], open++;
  for (int i = 0; i < samples->count; i++) {
    const double *own = samples->coefficients + i * width;
    if (!(fabs(1 / own[0] - sum / open) < least)) continue;
    least = fabs(1 / own[0] - sum / open);
    memcpy(fit->numbers, own, width * sizeof *own);
  }
  if (width == 1) fit->numbers[0] = open / sum;
  fit->varies = false;
  fit->poor = true;
  fit->fastest = 1;
}

static bool is_uniform(const Samples *samples, int width) {
  const double *first = samples->coefficients;
  for (int i = 1; i < samples->count; i++)
    for (int j = 0; j < width; j++)
      if (!(fabs(first[i * width + j] - first[j]) <= 1e-14 * (first[0] + fabs(first[j]))))
        return false;
  return true;
}

static void judge(const Convex *shape, Samples *samples, int quickest, double top_speed,
                  GroundFit *fit) {
  const Cutter *cutter = samples->cutter;
  const Medium *medium = cutter->medium;
  const Ground ground = {medium, fit->numbers, true};
  const double most = medium->form == FORM_GENERAL ? MOST_RATIO_UNBENT : MOST_RATIO;
  double room[MAX_COEFFICIENTS];
  fit_polynomials(samples, medium->width, fit->numbers);
  const double *central = ground_central_metric(&ground, room).coefficients;
  const bool sound = !fit->closed_at_centre && central[0] > 0 &&
                     metric_determinant((Metric[]){metric_create(medium, central)}) > 0;
  const double *basis = sound ? central : samples->coefficients + quickest * medium->width;
  choose_gradients(medium, basis, samples);
  for (int i = 0; i < samples->count; i++)
    gauge(medium, samples, samples->coefficients + i * medium->width, samples->gauges[i]);
  Extremes worst = find_extremes(samples, 0);
  double greatest = worst.greatest;
  for (int i = 1; i < samples->gauge_count; i++) {
    const Extremes own = find_extremes(samples, i);
    if (own.greatest * worst.least > worst.greatest * own.least) worst = own;
    greatest = fmax(greatest, own.greatest);
  }
  const bool steep = worst.greatest > most * worst.least;
  const double misfit = steep || !sound ? INFINITY : find_misfit(samples, &ground);
  fit->varies = true;
  fit->fastest = 1 + 1.25 * (greatest - 1) + misfit + 1e-6;
  if (misfit <= cutter->tolerance) return;
  fit->verdict = FIT_DIVIDE;
  const double level = fmax(1.25 * worst.greatest / most, sqrt(worst.least * worst.greatest));
  fit->line = steep ? level_line(samples, worst, level) : misfit_line(samples, shape, worst);
  if (steep && worst.least * basis[0] <= NEGLIGIBLE_SPEED * fmax(top_speed, fit->top_speed) &&
      extent_along(shape, fit->line.normal) < RIM_OF_ZERO * cutter->size)
    fit->verdict = FIT_BARRIER;
  if (misfit > POOR_FIT) fit_mean(samples, medium->width, fit);
}

void ground_fit(Cutter *cutter, const CutPatch *patch, const Convex *shape, double top_speed,
                bool constant, GroundFit *fit) {
  const int width = cutter->medium->width;
  Samples samples;
  samples.cutter = cutter;
  samples.patch = patch;
  samples.count = 1;
  samples.corners = 0;
  samples.points[0] = patch->anchor;
  if (!constant) place_samples(shape, &samples);
  cutter_describe(cutter, patch, samples.count, samples.points, samples.coefficients);
  int quickest = 0;
  for (int i = 1; i < samples.count; i++)
    if (samples.coefficients[i * width] > samples.coefficients[quickest * width]) quickest = i;
  /* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): cutter_describe has filled it */
  fit->top_speed = samples.coefficients[quickest * width];
  fit->closed_at_centre = samples.coefficients[2 * samples.corners * width] == 0;
  fit->verdict = fit->top_speed > NEGLIGIBLE_SPEED * top_speed ? FIT_GOOD : FIT_BARRIER;
  fit->varies = fit->poor = false;
  fit->fastest = 1;
  if (fit->verdict == FIT_BARRIER) return;
  if (is_uniform(&samples, width))
    memcpy(fit->numbers, samples.coefficients, width * sizeof(double));
  else
    judge(shape, &samples, quickest, top_speed, fit);
}
