/* Fragments are taken in the order of their time less its lag. In a strong anisotropy the time
 * itself would be a poor order: a point can depend on a side whose other end is reached far later.
 */
#include "arrival/march/march.h"

#include "arrival/march/agenda.h"
#include "arrival/march/outflow.h"
#include "parallel/agree.h"

/* A fragment that lacks some of its inflow waits for it, until so many steps after it should be
 * there.
 */
static const double PATIENCE = 0.5;

/* The sine of an angle below which rays run along a side. */
static const double GRAZING = 1e-6;

typedef struct {
  LocalIndex side;
  uint8_t index, count;
  float step;
  double key;
  Piece piece;
} Parcel;

typedef struct {
  uint16_t solves;
  bool waited; /* since anything has come in */
} Progress;

typedef struct {
  Inflows *inflows;
  const Mosaic *mosaic;
  Wave wave;
  Outflow *outflow;
  Agenda agenda;
  Post post;
  Progress *progress; /* [fragment] */
  Status status;
} March;

static Status prepare(Pool *pool, March *self) {
  const Mosaic *mosaic = self->mosaic;
  ALLOCATE(pool, self->progress, mosaic->fragment_count);
  TRY(wave_create(pool, self->inflows, &self->wave));
  TRY(outflow_create(pool, &self->wave, &self->outflow));
  TRY(post_create(pool, &mosaic->peers, sizeof(Parcel), &self->post));
  TRY(agenda_create(pool, mosaic->domain->comm, mosaic->fragment_count, &self->agenda));
  const Origin *origins = mosaic->origins->items;
  for (LocalIndex fragment = 0; mosaic->origins->regions > 0 && fragment < mosaic->fragment_count;
       fragment++)
    if (mosaic->fragments[fragment].region != NO_ORIGIN)
      agenda_add(&self->agenda, fragment, origins[mosaic->fragments[fragment].region].time, 0);
  for (const Seed *seed = mosaic->seeds; seed != mosaic->seeds + mosaic->seed_count; seed++)
    agenda_add(&self->agenda, seed->fragment, origins[seed->origin].time, 0);
  return STATUS_OK;
}

static void receive(void *context, int peer, const void *record) {
  (void)peer;
  March *self = context;
  const Parcel *parcel = record;
  Piece *pieces;
  if (self->status == STATUS_OK)
    self->status = inflows_renew(self->inflows, parcel->side, parcel->count, &pieces);
  else
    return;
  if (self->status != STATUS_OK) return;
  pieces[parcel->index] = parcel->piece;
  if (parcel->index > 0 || parcel->side >= self->mosaic->side_count) return;
  const LocalIndex fragment = self->mosaic->sides[parcel->side].fragment;
  self->progress[fragment].waited = false;
  agenda_add(&self->agenda, fragment, parcel->key, parcel->step);
}

static bool enters_by(Point side, Point ray, double sine) {
  const double inward = point_cross(side, ray);
  return inward > 0 && inward * inward > sine * sine * point_dot(side, side) * point_dot(ray, ray);
}

/* Looks for corners at which rays come in by a side that has sent nothing as early. Returns the key
 * until which that is worth waiting for, or -infinity. `step` is at the top speed. */
static double find_lack(const Wave *wave, double least_jump, double step) {
  const Metric *metric = &wave->view.central;
  const int sides = wave->view.count;
  double latest = -INFINITY;
  for (int side = 0; side < sides && !wave->seeded; side++)
    for (int end = 0; end < 2 && wave->view.sides[side].twin != WALL; end++) {
      const Emitter *known = wave_emitter_beside(wave, side, !end);
      const Emitter *own = wave_emitter_at(wave, side, !end);
      if (!known || (own && own->time[!end] < known->time[end] + least_jump)) continue;
      const Point ray = known->ray[end];
      if (!enters_by(view_side(&wave->view, side), ray, GRAZING)) continue;
      const double slowness =
          metric->medium->form == FORM_ISOTROPIC
              ? 1
              : metric_travel_time(metric, ray) * wave->top_speed / point_length(ray);
      const double key = known->time[end] - known->piece.lag[end] + PATIENCE * slowness * step;
      if (key > latest) latest = key;
    }
  return latest;
}

/* Whether all that has come in is one unbroken front, on whole sides, which all enters the
 * fragment. */
static bool is_one_front(const Wave *wave, double least_jump) {
  int breaks = 0;
  for (int i = 0; i < wave->count; i++) {
    const Emitter *own = wave->emitters + i, *next = wave->emitters + (i + 1) % wave->count;
    if (!own->enters[0] || !own->enters[1]) return false;
    const bool joins =
        own->piece.to == 1
            ? next->piece.from == 0 && next->side == (own->side + 1) % wave->view.count
            : next->side == own->side && next->piece.from == own->piece.to;
    if (!joins && (own->piece.to < 1 || next->piece.from > 0)) return false;
    breaks += !joins || fabs(own->time[1] - next->time[0]) > least_jump;
  }
  return breaks == 1 && !wave->seeded;
}

/* Of one front: whether all its rays lead away from a side, even as they bend. */
static bool is_upwind(const Wave *wave, int side) {
  const Point along = view_side(&wave->view, side);
  const double margin = 1 / wave->optimism - 1;
  for (const Emitter *own = wave->emitters; own < wave->emitters + wave->count; own++)
    if (!enters_by(along, own->ray[0], margin) || !enters_by(along, own->ray[1], margin))
      return false;
  return wave->first_of_side[side] < wave->first_of_side[side + 1];
}

/* At first any gain is passed on, so that simple media are exact. Later ones must stand out from
 * the error of a piece, and in the end by ever more, so that the march cannot go on for ever. */
static double least_gain(int solves) {
  return solves < 3     ? 1e-3 * (1 << 3 * solves)
         : solves < 100 ? 0.5
                        : 0.5 * exp2((solves - 100) / 8.);
}

static void send(March *self, LocalIndex side, Profile profile, double step) {
  const Address twin = mosaic_twin(self->mosaic, side);
  Parcel parcel = {.count = (uint8_t)profile.count, .step = (float)step, .key = INFINITY};
  for (const Piece *piece = profile.pieces; piece < profile.pieces + profile.count; piece++)
    parcel.key = fmin(parcel.key, fmin(piece->time - piece->lag[0],
                                       piece->time + piece_at(piece, 1).time - piece->lag[1]));
  for (; parcel.index < profile.count; parcel.index++) {
    parcel.piece = profile.pieces[parcel.index];
    parcel.side = twin.index;
    post_send(&self->post, twin.peer, &parcel);
    parcel.side = self->mosaic->sides[side].twin;
    if (twin.peer != THIS_RANK) post_send(&self->post, THIS_RANK, &parcel);
  }
}

static void visit(March *self, LocalIndex fragment) {
  Wave *wave = &self->wave;
  Progress *progress = self->progress + fragment;
  wave_load(wave, fragment);
  const double step = self->mosaic->fragments[fragment].width / wave->top_speed;
  const double shorter = fmin(step, agenda_step(&self->agenda, fragment));
  const double least_jump = self->mosaic->tolerance * wave->size / wave->top_speed / 4;
  const double lack = progress->waited ? -INFINITY : find_lack(wave, least_jump, shorter);
  if (lack > -INFINITY) {
    progress->waited = true;
    agenda_add(&self->agenda, fragment, lack, shorter);
    return;
  }
  const double gain = least_gain(progress->solves++);
  const bool one_front = is_one_front(wave, least_jump);
  for (int side = 0; side < wave->view.count; side++) {
    const LocalIndex twin = wave->view.sides[side].twin;
    if (twin == WALL || (one_front && is_upwind(wave, side))) continue;
    const Profile profile =
        outflow_find(self->outflow, side, inflows_profile(self->inflows, twin), gain);
    send(self, self->mosaic->fragments[fragment].first_side + side, profile, step);
  }
}

/* A front runs across the order of the cells, so the processor cannot foresee what it reads. */
static void fetch_ahead(const March *self) {
  const Mosaic *mosaic = self->mosaic;
  const AgendaEntry *first = self->agenda.taken, *end = first + self->agenda.taken_count;
  for (const AgendaEntry *own = first; own != end; own++) {
    const Fragment *fragment = mosaic->fragments + own->item;
    __builtin_prefetch(mosaic->numbers + fragment->ground);
    __builtin_prefetch(mosaic->numbers + fragment->ground + 8);
    __builtin_prefetch(mosaic->sides + fragment->first_side);
    __builtin_prefetch(mosaic->sides + fragment->first_side + 2);
    __builtin_prefetch(self->inflows->slots + fragment->first_side);
  }
}

Status march(Inflows *inflows) {
  SCRATCH(scratch);
  March self = {.inflows = inflows, .mosaic = inflows->mosaic};
  const Status prepared = prepare(&scratch, &self);
  TRY_ALL(self.mosaic->domain->comm, prepared);
  TRY(prepared);
  while (agenda_next_round(&self.agenda, self.status ? self.status : self.post.status)) {
    fetch_ahead(&self);
    for (size_t i = 0; i < self.agenda.taken_count; i++) visit(&self, self.agenda.taken[i].item);
    post_deliver(&self.post, receive, &self);
  }
  return self.agenda.status;
}
