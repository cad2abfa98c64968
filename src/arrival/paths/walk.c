#include "arrival/paths/walk.h"

#include "parallel/agree.h"

/* A walker keeps this share of a cell away from corners and borders, so that it passes each on a
 * definite side. */
static const double MARGIN = 1e-5;

/* Round a corner, moves take next to no time, and errors could lead a walker in a circle. So each
 * stall makes short legs dearer by this factor, from this share of the tolerance. Going back
 * is dearer still, so the walker tries all the fragments round the corner in turn. */
static const double TOLL_GROWTH = 1.25, FIRST_TOLL = 0.01, TOLL_OF_RETURN = 30;
enum { MOST_STALLS = 100 };

/* In tolerances: by so much the time behind a side may be later than that on it. */
static const double BROKEN_PROMISE = 8;

typedef struct {
  Pool *pool;
  const Mosaic *mosaic;
  size_t count, room;
  Walker *walkers;
  Status status;
} Queue;

static Status enqueue(Queue *queue, const Walker *walker) {
  RESERVE(queue->pool, queue->walkers, queue->room, queue->count + 1);
  queue->walkers[queue->count++] = *walker;
  return STATUS_OK;
}

/* On the way across a side, `fragment` holds the number of the twin. */
static void enter(const Mosaic *mosaic, Walker *walker) {
  const LocalIndex side = walker->fragment;
  walker->fragment = mosaic->sides[side].fragment;
  walker->side = side - mosaic->fragments[walker->fragment].first_side;
  walker->at =
      point_between(mosaic->sides[side].start, mosaic_side_end(mosaic, side), walker->share);
}

static void receive(void *context, int peer, const void *record) {
  (void)peer;
  Queue *queue = context;
  Walker walker = *(const Walker *)record;
  enter(queue->mosaic, &walker);
  if (queue->status == STATUS_OK) queue->status = enqueue(queue, &walker);
}

static void walk_here(const Mosaic *mosaic, Walker walker, Stride *stride, void *context,
                      Post *post) {
  for (Exit exit; (exit = stride(context, &walker)).side != NO_SIDE; enter(mosaic, &walker)) {
    const Address twin =
        mosaic_twin(mosaic, mosaic->fragments[walker.fragment].first_side + exit.side);
    walker.fragment = twin.index;
    walker.share = 1 - exit.share;
    if (twin.peer == THIS_RANK) continue;
    post_send(post, twin.peer, &walker);
    return;
  }
}

Status walkers_run(const Mosaic *mosaic, size_t count, const Walker *walkers, Stride *stride,
                   void *context) {
  SCRATCH(scratch);
  MPI_Comm comm = mosaic->domain->comm;
  Queue queue = {&scratch, .mosaic = mosaic};
  Post post;
  const Status made = post_create(&scratch, &mosaic->peers, sizeof(Walker), &post);
  TRY_ALL(comm, made);
  TRY(made);
  do {
    for (size_t i = 0; i < count; i++) walk_here(mosaic, walkers[i], stride, context, &post);
    queue.count = 0;
    post_deliver(&post, receive, &queue);
    count = queue.count;
    walkers = queue.walkers;
  } while (comm_any(comm, count > 0));
  return comm_agree(comm, post.status != STATUS_OK ? post.status : queue.status);
}

static double margin_of(const Wave *wave) {
  const Mosaic *mosaic = wave->inflows->mosaic;
  return MARGIN * wave->size +
         16 * point_round_off(mosaic_origin(mosaic, mosaic->fragments[wave->fragment].cell));
}

static double depth_behind(const Wave *wave, int side, Point point) {
  const Point along = view_side(&wave->view, side);
  return point_cross(along, point_difference(point, wave->view.sides[side].start)) /
         point_length(along);
}

double wave_depth(const Wave *wave, Point point) {
  double least = INFINITY;
  for (int side = 0; side < wave->view.count; side++)
    least = fmin(least, depth_behind(wave, side, point));
  return least;
}

Point wave_keep_inside(const Wave *wave, Point point, double depth) {
  double share = 0;
  for (int side = 0; side < wave->view.count; side++) {
    const double own = depth_behind(wave, side, point);
    if (own >= depth) continue;
    const double room =
        depth_behind(wave, side, mosaic_centre(wave->inflows->mosaic, wave->fragment)) - own;
    share = fmax(share, room > 2 * (depth - own) ? (depth - own) / room : 0.5);
  }
  return share > 0
             ? point_between(point, mosaic_centre(wave->inflows->mosaic, wave->fragment), share)
             : point;
}

double wave_clearance(const Wave *wave) {
  return margin_of(wave) + 1.5 * wave->inflows->mosaic->fragments[wave->fragment].sag;
}

Walker walker_at(const TimeField *field, LocalIndex cell, Point point) {
  const FragmentPoint found = mosaic_nearest(field->mosaic, cell, point);
  Walker walker = {.fragment = found.fragment, .side = NO_SIDE, .earliest = INFINITY};
  if (found.fragment != WALL)
    walker.at = point_between(found.point, mosaic_centre(field->mosaic, found.fragment), 1e-7);
  return walker;
}

static Ray earliest_leg(const Wave *wave, const Walker *walker, double toll) {
  const Point along =
      walker->side == NO_SIDE ? (Point){0, 0} : view_side(&wave->view, walker->side);
  TargetPoint target = {walker->at, along, walker->side, toll, .first = NO_EMITTER};
  Ray arrival = wave_arrive(wave, target);
  target.toll *= TOLL_OF_RETURN;
  if (walker->side != NO_SIDE) wave_arrive_along(wave, target, walker->share, &arrival);
  return arrival;
}

/* Makes the fragment uniform, as the medium is at one place and time, unless that is in a barrier.
 */
static bool sample_medium(const TimeField *field, Point at, double time) {
  const Mosaic *mosaic = field->mosaic;
  const LocalIndex cell = mosaic->fragments[field->wave->fragment].cell;
  Point place = point_sum(mosaic_origin(mosaic, cell),
                          wave_keep_inside(field->wave, at, wave_clearance(field->wave)));
  double coefficients[MAX_COEFFICIENTS];
  if (field->domain->shape == SHAPE_SEGMENT) place.y = 0;
  medium_sample(mosaic->medium, (Places){1, &place, field->domain->region + cell, time},
                coefficients);
  if (coefficients[0] > 0) wave_set_medium(field->wave, coefficients);
  return coefficients[0] > 0;
}

/* By the midpoint rule. */
static Ray earliest_fleeting_leg(const TimeField *field, const Walker *walker, double toll) {
  const double now = fmin(walker->earliest, walker->goal_time);
  if (!sample_medium(field, walker->at, now) &&
      !sample_medium(field, mosaic_centre(field->mosaic, walker->fragment), now))
    return (Ray){.time = INFINITY};
  const Ray first = earliest_leg(field->wave, walker, toll);
  if (first.time == INFINITY ||
      !sample_medium(field, point_difference(walker->at, point_scaled(first.step, 0.5)),
                     fmax(now - first.leg / 2, 0)))
    return first;
  const Ray second = earliest_leg(field->wave, walker, toll);
  return second.time < INFINITY ? second : first;
}

/* A piece that ends where the time turns from going out by a side to coming in may be only the
 * echo of what came in. A walker that has followed one finds no such time across the side. It turns
 * back, and then passes that piece over. */
static bool has_followed_echo(const Wave *wave, const Walker *walker, const Ray *arrival,
                              double toll) {
  const double crossing = wave->size * arrival->leg / (point_length(arrival->step) + DBL_MIN);
  return walker->side != NO_SIDE && !walker->turned_back &&
         !wave->inflows->mosaic->medium->settings.stepped &&
         arrival->time * (1 - 1e4 * DBL_EPSILON) >
             walker->promised + TOLL_OF_RETURN * toll +
                 BROKEN_PROMISE * wave->view.tolerance * crossing;
}

static void silence_echo(Wave *wave, const Walker *walker) {
  for (int i = wave->first_of_side[walker->side]; i < wave->first_of_side[walker->side + 1]; i++) {
    Emitter *own = wave->emitters + i;
    if (own->piece.from - MARGIN <= walker->share && walker->share <= own->piece.to + MARGIN)
      own->time[0] = own->time[1] = INFINITY;
  }
}

Move walk_back(const TimeField *field, Walker *walker) {
  Wave *wave = field->wave;
  const bool fleeting = medium_is_fleeting(field->mosaic->medium);
  wave_load(wave, walker->fragment);
  if (fleeting) sample_medium(field, walker->at, fmin(walker->earliest, walker->goal_time));
  if (walker->turned_back) silence_echo(wave, walker);
  const double least_fall = field->mosaic->tolerance * wave->size / wave->top_speed;
  const double toll = least_fall * FIRST_TOLL * pow(TOLL_GROWTH, walker->stalls);
  const Ray arrival =
      fleeting ? earliest_fleeting_leg(field, walker, toll) : earliest_leg(wave, walker, toll);
  if (walker->turned_back) wave_load(wave, walker->fragment);
  walker->moves++;
  walker->turned_back = has_followed_echo(wave, walker, &arrival, toll);
  if (walker->turned_back)
    return (Move){walker->at, .start_time = walker->promised,
                  .gradient = wave_gradient(wave, &arrival, walker->at),
                  .exit = {walker->side, walker->share}, .found = true};
  Move move = {point_difference(walker->at, arrival.step),
               arrival.step,
               arrival.bend,
               arrival.leg,
               wave->start,
               .exit = {NO_SIDE, 0}};
  move.found = arrival.time < INFINITY && walker->stalls < MOST_STALLS;
  if (!move.found) return move;
  move.gradient = wave_gradient(wave, &arrival, walker->at);
  const Emitter *emitter = arrival.emitter == NO_EMITTER ? NULL : wave->emitters + arrival.emitter;
  if (emitter) move.start_time = emitter->time[0] + piece_at(&emitter->piece, arrival.share).time;
  move.from_origin = !emitter || emitter->side == NO_SIDE;
  if (move.from_origin) return move;
  const Point along = view_side(&wave->view, emitter->side);
  const double margin = fmin(margin_of(wave) / point_length(along), 0.5);
  const double share =
      emitter->piece.from + arrival.share * (emitter->piece.to - emitter->piece.from);
  move.exit = (Exit){emitter->side, fmin(fmax(share, margin), 1 - margin)};
  move.start =
      point_sum(wave->view.sides[emitter->side].start, point_scaled(along, move.exit.share));
  move.step = point_difference(walker->at, move.start);
  walker->promised = move.start_time;
  const bool falls = move.start_time < walker->earliest - least_fall;
  walker->stalls = falls ? 0 : walker->stalls + 1;
  if (falls) walker->earliest = move.start_time;
  return move;
}
