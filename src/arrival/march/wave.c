#include "arrival/march/wave.h"

#include <string.h>

Status wave_create(Pool *pool, const Inflows *inflows, Wave *wave) {
  const Mosaic *mosaic = inflows->mosaic;
  size_t most_seeds = 0;
  for (size_t i = 0, run = 0; i < mosaic->seed_count; i++) {
    run = i > 0 && mosaic->seeds[i - 1].fragment == mosaic->seeds[i].fragment ? run + 1 : 1;
    if (run > most_seeds) most_seeds = run;
  }
  const size_t room = (size_t)mosaic->most_sides * MOST_PIECES + 2 * most_seeds;
  *wave = (Wave){.inflows = inflows, .fragment = WALL, .view.tolerance = mosaic->tolerance};
  ALLOCATE(pool, wave->emitters, room);
  ALLOCATE(pool, wave->bounds, room);
  ALLOCATE(pool, wave->first_of_side, mosaic->most_sides + 1);
  return STATUS_OK;
}

static void aim(const Wave *wave, Emitter *emitter) {
  double room[MAX_COEFFICIENTS];
  for (int i = 0; i < 2; i++) {
    const Point at = i ? point_sum(emitter->from, emitter->along) : emitter->from;
    const Metric metric =
        wave->view.ground.varies ? ground_metric(&wave->view.ground, at, room) : wave->view.central;
    emitter->enters[i] = metric_refract(&metric, emitter->along, emitter->slope[i],
                                        emitter->ray + i, emitter->slowness + i);
  }
  const double variation = 1 / wave->optimism - 1;
  emitter->grazes = false;
  for (int i = 0; i < 2; i++) {
    const double inward = point_cross(emitter->along, emitter->ray[i]);
    const Point ray = emitter->ray[i];
    emitter->grazes |=
        !emitter->enters[i] ||
        inward * inward * metric_determinant(&wave->view.central) <
            variation * point_dot(metric_times(&wave->view.central, ray), ray) *
                point_dot(metric_times(&wave->view.central, emitter->along), emitter->along);
  }
}

/* Whether the later of two rays from `step` apart turns away, or meets the first only far off. */
static bool stay_apart(const Wave *wave, Point first, Point last, Point step) {
  const double closing = point_cross(first, last);
  const double gap = point_cross(step, last), slack = wave->view.tolerance * wave->size;
  const double lengths = point_dot(first, first);
  return closing <= 0 || 16 * wave->size * wave->size * closing * closing <=
                             gap * gap * lengths + slack * slack * lengths * point_dot(last, last);
}

/* Rays that part at a corner of the fragment may have met on a kink that leaves by that corner. */
static bool are_parallel(const Wave *wave, Point first, Point last) {
  return fabs(point_cross(first, last)) < 4 * wave->view.tolerance * point_dot(first, last);
}

static bool goes_on(const Wave *wave, const Emitter *before, const Emitter *own) {
  const double apart = squared_distance(point_sum(before->from, before->along), own->from);
  const double jump = (before->time[1] - own->time[0]) / (wave->view.tolerance * wave->size);
  return !before->grazes && !own->grazes && apart < 1e-12 * wave->size * wave->size &&
         jump * jump < 0.01 * fmin(wave->view.central.xx, wave->view.central.yy) &&
         (before->side == own->side || are_parallel(wave, before->ray[1], own->ray[0])) &&
         stay_apart(wave, before->ray[0], before->ray[1], before->along) &&
         stay_apart(wave, before->ray[1], own->ray[0], (Point){0, 0}) &&
         stay_apart(wave, own->ray[0], own->ray[1], own->along);
}

static void find_branches(Wave *wave) {
  Emitter *emitters = wave->emitters;
  const int count = wave->count;
  for (int i = 1; i < count; i++)
    if (goes_on(wave, emitters + i - 1, emitters + i)) emitters[i].branch = emitters[i - 1].branch;
  if (count < 2 || emitters[count - 1].branch == 0 ||
      !goes_on(wave, emitters + count - 1, emitters))
    return;
  for (int i = 0; i < count && emitters[i].branch == 0; i++)
    emitters[i].branch = emitters[count - 1].branch;
}

static void add_emitter(Wave *wave, int side, Point from, Point along, const Piece *piece) {
  Emitter *emitter = wave->emitters + wave->count++;
  emitter->from = from;
  emitter->along = along;
  emitter->piece = *piece;
  emitter->side = side;
  emitter->branch = wave->count - 1;
  piece_ends(piece, emitter->time, emitter->slope);
  aim(wave, emitter);
}

static void load_seeds(Wave *wave) {
  const Mosaic *mosaic = wave->inflows->mosaic;
  const SeedList seeds = mosaic_seeds(mosaic, wave->fragment);
  for (size_t i = 0; i < seeds.count; i++) {
    const Seed *seed = seeds.items + i;
    const Piece piece = {.time = mosaic->origins->items[seed->origin].time, .origin = seed->origin};
    const Point along = point_difference(seed->ends[1], seed->ends[0]);
    add_emitter(wave, NO_SIDE, seed->ends[0], along, &piece);
    if (point_dot(along, along) > 0)
      add_emitter(wave, NO_SIDE, seed->ends[1], point_scaled(along, -1), &piece);
    wave->seeded = true;
  }
}

void wave_load_fragment(Wave *wave, LocalIndex fragment) {
  const Mosaic *mosaic = wave->inflows->mosaic;
  const Fragment *own = mosaic->fragments + fragment;
  FragmentView *view = &wave->view;
  view->sides = mosaic->sides + own->first_side;
  view->count = own[1].first_side - own->first_side;
  view->ground = mosaic_ground(mosaic, fragment);
  view->central = ground_central_metric(&view->ground, wave->central);
  wave->top_speed = metric_top_speed(&view->central);
  wave->fragment = fragment;
  wave->optimism = 1 / (double)own->fastest;
  wave->size = own->size;
  wave->seeded = own->region != NO_ORIGIN;
  wave->start = wave->seeded ? mosaic->origins->items[own->region].time : INFINITY;
  wave->count = 0;
}

void wave_load(Wave *wave, LocalIndex fragment) {
  const Fragment *own = wave->inflows->mosaic->fragments + fragment;
  const FragmentView *view = &wave->view;
  wave_load_fragment(wave, fragment);
  for (int side = 0; side < view->count; side++) {
    const Profile profile = inflows_profile(wave->inflows, own->first_side + side);
    const Point along = view_side(view, side);
    wave->first_of_side[side] = wave->count;
    for (const Piece *piece = profile.pieces; piece < profile.pieces + profile.count; piece++)
      add_emitter(wave, side, point_sum(view->sides[side].start, point_scaled(along, piece->from)),
                  point_scaled(along, piece->to - piece->from), piece);
  }
  wave->first_of_side[view->count] = wave->count;
  if (!medium_is_fleeting(view->ground.medium)) find_branches(wave);
  load_seeds(wave);
}

void wave_set_medium(Wave *wave, const double *coefficients) {
  const Medium *medium = wave->view.ground.medium;
  memcpy(wave->central, coefficients, medium->width * sizeof *coefficients);
  wave->view.ground = (Ground){medium, wave->central, false};
  wave->view.central = metric_create(medium, wave->central);
  wave->top_speed = metric_top_speed(&wave->view.central);
  wave->optimism = 1;
  for (Emitter *emitter = wave->emitters; emitter < wave->emitters + wave->count; emitter++)
    aim(wave, emitter);
}
