#include "front/arrival.h"

#include "front/time_history.h"

#include <math.h>
#include <string.h>

/* A cell is watched once its bound on phi, widened by MARGIN, would reach 0 within LOOKAHEAD steps
 * like the last. That leaves time to fill its histories. */
#define MARGIN 1.25
enum { LOOKAHEAD = 2 * HISTORY_LENGTH };

/* Only the means of the earlier state are read, too sparsely for the processor to foresee. */
enum { PREFETCHED_BLOCKS = 16 };

/* A cell's record holds the arrival time of each node, and then its past, newest first: for each
 * entry a time and the values at the nodes. The step itself gives two more entries of a history. */
struct Arrival {
  const Lagrange *lagrange;
  const Space *space;
  int nodes, past, width;
  double *records;
  double peak[MAX_MODES]; /* of each mode over the nodes, with the margin */
  LaneSet *waiting;       /* [block]: the cells with a node that has not been reached */

  /* With local steps: the records as they were at the last mark, of the cells that have changed. */
  double *marked;
  LaneSet *changed; /* [block] */
};

/* Interpolation through the history then has the order of the time method. */
static int past_entries(int degree) { return degree <= 2 ? 1 : HISTORY_LENGTH - 2; }

int arrival_width(int degree, int nodes) { return nodes + past_entries(degree) * (1 + nodes); }

static double *record_of(const Arrival *arrival, LocalIndex cell) {
  return arrival->records + (size_t)cell * arrival->width;
}

static double *past_entry(const Arrival *arrival, LocalIndex cell, int entry) {
  return record_of(arrival, cell) + arrival->nodes + entry * (1 + arrival->nodes);
}

Status arrival_create(Pool *pool, const Lagrange *lagrange, const Space *space,
                      CellFields *cell_fields, Arrival **created) {
  const CellPoints *nodes = &lagrange->nodes;
  const int width = arrival_width(space->basis.degree, nodes->count);
  Arrival *arrival;
  ALLOCATE(pool, arrival, 1);
  *arrival = (Arrival){.lagrange = lagrange,
                       .space = space,
                       .nodes = nodes->count,
                       .past = past_entries(space->basis.degree),
                       .width = width};
  const CellField records = {.name = "arrival", .layout = space_by_cell(space->domain, width)};
  TRY(cell_fields_add(pool, cell_fields, records, &arrival->records));
  ALLOCATE(pool, arrival->waiting, space->blocks);
  for (int i = 0; i < nodes->count * nodes->modes; i++) {
    double *peak = arrival->peak + i % nodes->modes;
    *peak = fmax(*peak, MARGIN * fabs(nodes->basis[i]));
  }
  *created = arrival;
  return STATUS_OK;
}

static void copy_times(const void *context, LocalIndex cell, const CellPoints *points,
                       double *values) {
  memcpy(values, record_of(context, cell), points->count * sizeof *values);
}

Quantity arrival_quantity(const Arrival *arrival) {
  return (Quantity){.name = "arrival", .evaluate = copy_times, .context = arrival};
}

static void note_waiting(Arrival *arrival, LocalIndex cell) {
  const double *times = record_of(arrival, cell);
  const LaneSet lane = (LaneSet)1 << cell % arrival->space->lanes;
  LaneSet *waiting = arrival->waiting + cell / arrival->space->lanes;
  *waiting &= (LaneSet)~lane;
  for (int node = 0; node < arrival->nodes; node++)
    if (isnan(times[node])) *waiting |= lane;
}

void arrival_restore(Arrival *arrival) {
  for (LocalIndex cell = 0; cell < arrival->space->domain->owned; cell++)
    note_waiting(arrival, cell);
}

void arrival_start(Arrival *arrival, const CellArray *phi) {
  for (LocalIndex cell = 0; cell < arrival->space->domain->owned; cell++) {
    double *times = record_of(arrival, cell);
    lagrange_sample(arrival->lagrange, phi, cell, times);
    for (int node = 0; node < arrival->nodes; node++) times[node] = times[node] <= 0 ? 0 : NAN;
    for (int entry = 0; entry < arrival->past; entry++) *past_entry(arrival, cell, entry) = NAN;
  }
  arrival_restore(arrival);
}

Status arrival_allow_undo(Pool *pool, Arrival *arrival) {
  ALLOCATE(pool, arrival->marked, (size_t)arrival->space->domain->owned * arrival->width);
  ALLOCATE(pool, arrival->changed, arrival->space->blocks);
  return STATUS_OK;
}

void arrival_mark(Arrival *arrival) {
  memset(arrival->changed, 0, arrival->space->blocks * sizeof *arrival->changed);
}

static void keep_record(Arrival *arrival, LocalIndex cell) {
  const LaneSet lane = (LaneSet)(1U << cell % arrival->space->lanes);
  LaneSet *changed = arrival->changed + cell / arrival->space->lanes;
  if (*changed & lane) return;
  *changed |= lane;
  memcpy(arrival->marked + (size_t)cell * arrival->width, record_of(arrival, cell),
         arrival->width * sizeof(double));
}

void arrival_undo(Arrival *arrival) {
  const int lanes = arrival->space->lanes;
  for (LocalIndex cell = 0; cell < arrival->space->domain->owned; cell++) {
    if (!(arrival->changed[cell / lanes] >> cell % lanes & 1)) continue;
    memcpy(record_of(arrival, cell), arrival->marked + (size_t)cell * arrival->width,
           arrival->width * sizeof(double));
    note_waiting(arrival, cell);
  }
}

static void observe_cell(Arrival *arrival, const Step *step, LocalIndex cell) {
  if (arrival->marked) keep_record(arrival, cell);
  const CellPoints *nodes = &arrival->lagrange->nodes;
  double before[MAX_NODES], after[MAX_NODES], *times = record_of(arrival, cell);
  cell_array_evaluate(&step->before, cell, nodes, before);
  cell_array_evaluate(&step->after, cell, nodes, after);
  for (int node = 0; node < nodes->count; node++) {
    if (!isnan(times[node]) || after[node] > 0) continue;
    TimeHistory history = time_history_empty();
    for (int entry = arrival->past - 1; entry >= 0; entry--) {
      const double *past = past_entry(arrival, cell, entry);
      time_history_push(&history, past[0], past[1 + node]);
    }
    time_history_push(&history, step->start, before[node]);
    time_history_push(&history, step->end, after[node]);
    times[node] = time_history_crossing(&history);
    note_waiting(arrival, cell);
  }
  double *newest = past_entry(arrival, cell, 0);
  memmove(past_entry(arrival, cell, 1), newest,
          (arrival->past - 1) * (1 + nodes->count) * sizeof *newest);
  newest[0] = step->start;
  memcpy(newest + 1, before, nodes->count * sizeof *before);
}

static LaneSet lanes_near_zero(const Arrival *arrival, const Step *step, LocalIndex block) {
  const Space *space = arrival->space;
  const int lanes = space->lanes;
  const size_t first = (size_t)block * space->width * lanes;
  const double *before = step->before.values + first, *after = step->after.values + first;
  double least[lanes];
  for (int lane = 0; lane < lanes; lane++)
    least[lane] = after[lane] - LOOKAHEAD * fabs(before[lane] - after[lane]);
  for (int mode = 1; mode < space->basis.modes; mode++)
    for (int lane = 0; lane < lanes; lane++)
      least[lane] -= arrival->peak[mode] * fabs(after[mode * lanes + lane]);
  LaneSet near = 0;
  for (int lane = 0; lane < lanes; lane++) near |= (LaneSet)((least[lane] <= 0) << lane);
  return near;
}

void arrival_observe(Arrival *arrival, const Step *step) {
  const int lanes = arrival->space->lanes;
  for (LocalIndex i = 0; i < step->changed.count; i++) {
    const LocalIndex block = step->changed.items[i];
    if (i + PREFETCHED_BLOCKS < step->changed.count) {
      const LocalIndex cell = step->changed.items[i + PREFETCHED_BLOCKS] * lanes;
      __builtin_prefetch(step->before.values + space_index(arrival->space, cell, 0));
    }
    LaneSet watched = arrival->waiting[block] & step->changed.live[block];
    if (watched) watched &= lanes_near_zero(arrival, step, block);
    for (int lane = 0; watched >> lane; lane++)
      if (watched >> lane & 1) observe_cell(arrival, step, block * lanes + lane);
  }
}
