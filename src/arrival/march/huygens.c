#include "arrival/march/huygens.h"

enum { MOST_ROUNDS = 40 };

/* The search along an emitter ends when the sines of the rays that come in and go on differ by
 * this: in a uniform fragment, and else as a share of the tolerance. */
static const double UNIFORM_SLACK = 1e-7, SLACK_PER_TOLERANCE = 0.2;

/* From this difference on, a ray has turned a corner. Less occurs where a curved ray grazes. */
static const double CLEAR_TURN = 0.2;

/* In tolerances: the cubic term of a piece that is not to be taken for convex or concave. */
static const double WAVY = 8;

static bool is_point(const Emitter *emitter) {
  return emitter->along.x == 0 && emitter->along.y == 0;
}

/* The way to the target by one place on an emitter. The time is over that of the emitter's start,
 * and its derivatives are by the share. */
typedef struct {
  double share, time, rise, curvature;
  Point step;
  Leg leg;
} Trial;

static inline Trial try_share(const Wave *wave, const Emitter *emitter, const TargetPoint *target,
                              double share) {
  const PiecePoint there = piece_at(&emitter->piece, share);
  const Point moved = point_scaled(emitter->along, share);
  const Point step = point_difference(point_difference(target->point, emitter->from), moved);
  Trial trial = {share, there.time, .step = step};
  if (point_dot(step, step) < 1e-28 * wave->size * wave->size) {
    trial.step = (Point){0, 0};
    trial.leg.by_end = there.slope * point_dot(emitter->along, target->along) /
                       (point_dot(emitter->along, emitter->along) + DBL_MIN);
    return trial;
  }
  trial.leg =
      leg_across(&wave->view, point_sum(emitter->from, moved), step, emitter->along, target->along);
  trial.time += trial.leg.time;
  trial.rise = there.slope + trial.leg.by_start;
  trial.curvature = there.curvature;
  return trial;
}

/* The change of share that would level the time, if the medium were uniform: the leg turns until
 * its sine has made up for the rise. The emitter's own curvature shortens it, as in Newton's
 * method. */
static double level_step(const Wave *wave, const Emitter *emitter, const Trial *trial) {
  const Metric *metric = &wave->view.central;
  const Point image = metric_times(metric, emitter->along);
  const double square = point_dot(image, emitter->along), ahead = point_dot(image, trial->step);
  const double length = sqrt(point_dot(metric_times(metric, trial->step), trial->step));
  const double scale = trial->leg.time / (length + point_dot(metric->drift, trial->step));
  const double slope = ahead / length + trial->rise / scale, spare = square - slope * slope;
  const double height = point_cross(emitter->along, trial->step);
  const double step =
      spare > 0 ? (ahead - slope * fabs(height) * sqrt(metric_determinant(metric) / spare)) / square
                : 0;
  const double stiffness = (step * trial->rise < 0 ? -trial->rise / step : 0) + trial->curvature;
  return stiffness > 0 ? -trial->rise / stiffness : copysign(INFINITY, -trial->rise);
}

/* Between a trial at which the time falls and one at which it rises: the share where their tangents
 * meet, which is that of any kink. Gives the most that is left to gain. */
static double between_trials(const Wave *wave, const Trial ends[2], double *gain) {
  const double length = ends[1].share - ends[0].share, spread = ends[1].rise - ends[0].rise;
  const double meeting = (ends[0].time - ends[1].time + ends[1].rise * length) / spread;
  const bool kinked =
      wave->view.ground.medium->form == FORM_GENERAL && meeting >= 0 && meeting <= length;
  *gain = kinked ? fmin(ends[0].time, ends[1].time) - ends[0].time - ends[0].rise * meeting
                 : -ends[0].rise * ends[1].rise / spread * length;
  return ends[0].share + (kinked ? meeting : fmin(fmax(meeting, length / 8), length * 7 / 8));
}

/* The least time between two shares, downhill from a third. */
static Trial descend(const Wave *wave, const Emitter *emitter, const TargetPoint *target,
                     const double limits[2], double share) {
  const double slack =
      wave->view.ground.varies ? SLACK_PER_TOLERANCE * wave->view.tolerance : UNIFORM_SLACK;
  Trial ends[2], trial = try_share(wave, emitter, target, share);
  bool known[2] = {false, false};
  double last_rise = INFINITY;
  for (int round = 0; round < MOST_ROUNDS && trial.time < INFINITY; round++) {
    const bool rises = trial.rise > 0;
    const double allowed = slack * trial.leg.time;
    if (trial.share == limits[!rises] ||
        trial.rise * trial.rise * point_dot(trial.step, trial.step) <=
            allowed * allowed * point_dot(emitter->along, emitter->along))
      break;
    const bool helped = fabs(trial.rise) < last_rise / 2;
    const double step = level_step(wave, emitter, &trial);
    ends[rises] = trial;
    known[rises] = true;
    last_rise = fabs(trial.rise);
    share += step;
    if (known[0] && known[1]) {
      double gain;
      const double safe = between_trials(wave, ends, &gain);
      if (gain <= slack * allowed || round == MOST_ROUNDS - 1) {
        trial = ends[ends[1].time < ends[0].time];
        trial.leg.by_end = (ends[1].rise * ends[0].leg.by_end - ends[0].rise * ends[1].leg.by_end) /
                           (ends[1].rise - ends[0].rise);
        trial.rise = 0;
        break;
      }
      if (!(share > ends[0].share && share < ends[1].share) || !helped) share = safe;
    } else {
      if (!helped) share += step * (1 << round) / 2;
      share = share < limits[0] ? limits[0] : share > limits[1] ? limits[1] : share;
    }
    const Trial next = try_share(wave, emitter, target, share);
    if (next.time == INFINITY) break;
    trial = next;
  }
  return trial;
}

/* A turn that is worth less than the tolerance may be left over from an earlier solution. The
 * apex of a source is no corner, nor are those of the chords round a region. */
static bool turns(const Wave *wave, const Emitter *emitter, const Trial *trial) {
  const int origin = emitter->piece.origin;
  const double width = point_dot(metric_times(&wave->view.central, emitter->along), emitter->along);
  const double square = trial->rise * trial->rise, tolerance = wave->view.tolerance * wave->size;
  if (emitter->side == NO_SIDE || !(square > CLEAR_TURN * CLEAR_TURN * width)) return false;
  if (!(square * point_length(trial->step) > 8 * tolerance * width)) return false;
  if (origin == NO_ORIGIN) return true;
  const Origin *start = wave->inflows->mosaic->origins->items + origin;
  const double elapsed = emitter->time[trial->share > 0.5] - start->time;
  return elapsed * wave->top_speed > (start->region ? wave->size : tolerance);
}

static bool keep_earlier(const Wave *wave, const Emitter *emitter, const TargetPoint *target,
                         const Trial *trial, Ray *best) {
  double time = emitter->time[0] + trial->time;
  if (trial->leg.time < target->toll && emitter->side != NO_SIDE)
    time += target->toll - trial->leg.time;
  if (!(time < best->time)) return false;
  *best = (Ray){time,
                trial->leg.by_end,
                (int)(emitter - wave->emitters),
                trial->share,
                trial->step,
                trial->leg.bend,
                trial->leg.time,
                turns(wave, emitter, trial)};
  return true;
}

/* A piece from where the front is slow may smooth over a kink, and so have a hump and a hollow. */
static bool is_wavy(const Wave *wave, const Emitter *emitter) {
  return fabs(emitter->piece.cubic[2]) * wave->top_speed > WAVY * wave->view.tolerance * wave->size;
}

/* Starts on the straight ray that reaches the target, if the rays fan out from one point. Where
 * they have crossed before it, or graze the emitter, there may be a second least time. Returns
 * whether a ray from between its ends reaches the target. */
static bool search_emitter(const Wave *wave, const Emitter *emitter, const TargetPoint *target,
                           Ray *best) {
  const Point offset = point_difference(target->point, emitter->from);
  const double first = point_cross(offset, emitter->ray[0]);
  const double last = point_cross(point_difference(offset, emitter->along), emitter->ray[1]);
  double share = first > 0;
  if (first > 0 && last < 0) {
    const double ahead = first * point_cross(emitter->along, emitter->ray[1]);
    share = ahead / (ahead - last * point_cross(emitter->along, emitter->ray[0]));
    if (!emitter->enters[0] || !emitter->enters[1] || !(share >= 0 && share <= 1))
      share = nearest_share((Point){0, 0}, emitter->along, offset);
  }
  const double limits[2] = {0, 1};
  Trial trial = descend(wave, emitter, target, limits, share);
  keep_earlier(wave, emitter, target, &trial, best);
  if (is_point(emitter) || (trial.share > 0 && trial.share < 1)) return true;
  const double other = 1 - trial.share;
  const bool crossed =
      trial.time == INFINITY || (first <= 0 && last >= 0) || is_wavy(wave, emitter);
  if (!crossed && (!emitter->grazes || share == other)) return false;
  const double hope = metric_travel_time(
      &wave->view.central, point_difference(offset, point_scaled(emitter->along, other)));
  if (!crossed && emitter->time[other > 0] + wave->optimism * hope >= best->time) return false;
  trial = descend(wave, emitter, target, limits, other);
  keep_earlier(wave, emitter, target, &trial, best);
  return false;
}

typedef struct {
  Point step, slowness;
} Sight;

static inline Sight sight_of(const Wave *wave, Point step) {
  if (step.x == 0 && step.y == 0) return (Sight){step, step};
  return (Sight){step, point_scaled(metric_slowness(&wave->view.central, step), wave->optimism)};
}

/* No ray from the emitter is earlier. `seen` is of the end of the emitter before, and then of its.
 */
static inline double lower_bound(const Wave *wave, const Emitter *emitter, Point target,
                                 Sight *seen) {
  const Point step = point_difference(target, emitter->from);
  const bool goes_on = fabs(step.x - seen->step.x) + fabs(step.y - seen->step.y) <
                       1e-9 * (fabs(step.x) + fabs(step.y));
  const Sight start = goes_on ? *seen : sight_of(wave, step);
  *seen = sight_of(wave, point_difference(step, emitter->along));
  const double first = emitter->time[0] + point_dot(start.slowness, start.step);
  const double last = emitter->time[1] + point_dot(seen->slowness, seen->step);
  /* Where the emitter's time is concave, its chord lies below it. */
  const double chord = emitter->time[1] - emitter->time[0], *slope = emitter->slope;
  const double fall =
      point_dot(start.slowness, emitter->along) - (slope[0] < chord ? slope[0] : chord);
  const double rise =
      (slope[1] > chord ? slope[1] : chord) - point_dot(seen->slowness, emitter->along);
  if (isnan(first + last)) return -INFINITY;
  const double least = first < last ? first : last;
  if (!(fall > 0 && rise > 0)) return least;
  const double meeting = first - fall * (first - last + rise) / (fall + rise);
  return meeting < least ? meeting : least;
}

static bool is_within(int first, int emitter, int last) {
  if (first == NO_EMITTER) return true;
  return first <= last ? emitter >= first && emitter <= last : emitter >= first || emitter <= last;
}

/* `best` may be the ray of a branch already. */
static Ray improve(const Wave *wave, TargetPoint target, Ray best) {
  const int known = best.emitter == NO_EMITTER ? NO_EMITTER : wave->emitters[best.emitter].branch;
  Sight seen = {{INFINITY, INFINITY}, {0, 0}};
  double *bounds = wave->bounds;
  int likeliest = 0;
  for (int i = 0; i < wave->count; i++) {
    const Emitter *emitter = wave->emitters + i;
    const bool hidden =
        emitter->side == NO_SIDE
            ? point_cross(emitter->along, point_difference(target.point, emitter->from)) <
                  -1e-12 * wave->size * wave->size
            : emitter->side == target.side || emitter->branch == known ||
                  !is_within(target.first, i, target.last);
    bounds[i] = hidden ? INFINITY : lower_bound(wave, emitter, target.point, &seen);
    if (bounds[i] < bounds[likeliest]) likeliest = i;
  }
  /* The rays of one branch do not cross, so once one of them has come no other can. */
  while (wave->count > 0 && bounds[likeliest] < best.time) {
    const Emitter *emitter = wave->emitters + likeliest;
    const bool found = search_emitter(wave, emitter, &target, &best) && target.toll == 0;
    bounds[likeliest] = INFINITY;
    for (int i = 0; i < wave->count; i++) {
      if (found && wave->emitters[i].branch == emitter->branch) bounds[i] = INFINITY;
      if (bounds[i] < bounds[likeliest]) likeliest = i;
    }
  }
  return best;
}

Ray wave_arrive(const Wave *wave, TargetPoint target) {
  return improve(wave, target, (Ray){.time = wave->start, .emitter = NO_EMITTER});
}

/* A ray that comes in just beside the corner and leaves by the side needs no search. */
Ray wave_arrive_at_end(const Wave *wave, TargetPoint target, int end, double inset) {
  const Emitter *beside = wave_emitter_beside(wave, target.side, end);
  if (!beside || beside->grazes || wave->seeded ||
      !(point_cross(beside->ray[!end], target.along) > 0))
    return wave_arrive(wave, target);
  const Point slowness = beside->slowness[!end],
              step = point_scaled(beside->ray[!end],
                                  inset * wave->size / point_length(beside->ray[!end]));
  const double slope = point_dot(slowness, target.along);
  return improve(wave, target,
                 (Ray){beside->time[!end] + (end ? -inset : inset) * slope, slope,
                       (int)(beside - wave->emitters), !end, step,
                       .leg = point_dot(slowness, step)});
}

bool wave_arrive_along(const Wave *wave, TargetPoint target, double share, Ray *best) {
  const int end = wave->first_of_side[target.side + 1];
  if (wave->first_of_side[target.side] == end) return false;
  const SlopeRange range = metric_slope_range(&wave->view.central, target.along);
  bool earlier = false;
  for (int i = wave->first_of_side[target.side]; i < end; i++) {
    const Emitter *emitter = wave->emitters + i;
    const double length = emitter->piece.to - emitter->piece.from;
    const double place = (share - emitter->piece.from) / length;
    for (int back = 0; back < 2; back++) { /* whether the ray runs against the side */
      const double sign = back ? -1 : 1, beyond = sign * (place - !back);
      if (!(sign * (place - back) > 1e-6)) continue;
      const double pace = (range.half_width + sign * range.middle) * wave->optimism * length;
      const bool steep = sign * emitter->slope[0] > pace || sign * emitter->slope[1] > pace;
      if (!steep && (beyond < 0 || !(emitter->time[!back] + beyond * pace < best->time))) continue;
      double limits[2] = {0, 1};
      if (beyond < 1e-6) limits[!back] = place - sign * 1e-6;
      const Trial trial = descend(wave, emitter, &target, limits, steep ? back : limits[!back]);
      earlier |= keep_earlier(wave, emitter, &target, &trial, best);
    }
  }
  return earlier;
}

int wave_origin(const Wave *wave, const Ray *arrival) {
  if (arrival->emitter == NO_EMITTER)
    return wave->inflows->mosaic->fragments[wave->fragment].region;
  return arrival->turns ? NO_ORIGIN : wave->emitters[arrival->emitter].piece.origin;
}

Point wave_gradient(const Wave *wave, const Ray *arrival, Point at) {
  if (point_dot(arrival->step, arrival->step) == 0) return (Point){0, 0};
  double room[MAX_COEFFICIENTS];
  const Metric metric = ground_metric(&wave->view.ground, at, room);
  return metric_slowness(&metric, leg_tangent(arrival->step, arrival->bend, 1));
}
