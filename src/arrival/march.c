/* The march goes in rounds. A round reads only settled times, and only takes minima, so its result
 * depends neither on the order of the nodes nor on the partition. */
#include "arrival/march.h"

#include "parallel/agree.h"

/* In units of the time that the last step to a node took: how far ahead of the earliest open node
 * it may be settled, and the least gain for which it is settled again. */
static const double LEAD = 0.1, LEAST_GAIN = 1e-4;

typedef struct {
  double settled, offered;
  double due; /* the node is settled when no open one is earlier than this */
} NodeTimes;

typedef struct {
  LocalIndex count, *items;
} NodeList;

typedef struct {
  const Terrain *terrain;
  Grid *grid;
  LocalIndex *first_use, *uses; /* a node's places in the grid's `nodes` */
  NodeTimes *times;
  NodeList open, due, to_send;
  bool *queued; /* [node]: it is in `to_send` */
  double earliest;
} March;

static Status prepare(Pool *pool, March *state) {
  const Grid *grid = state->grid;
  const LocalIndex nodes = grid->node_count, places = grid->domain->owned * grid->tables.nodes;
  ALLOCATE(pool, state->first_use, nodes + 1);
  ALLOCATE(pool, state->uses, places);
  ALLOCATE(pool, state->times, nodes);
  ALLOCATE(pool, state->open.items, nodes);
  ALLOCATE(pool, state->due.items, nodes);
  ALLOCATE(pool, state->to_send.items, grid->post.link_count);
  ALLOCATE(pool, state->queued, nodes);
  for (LocalIndex place = 0; place < places; place++) state->first_use[grid->nodes[place]]++;
  for (LocalIndex node = 0; node < nodes; node++) {
    state->first_use[node + 1] += state->first_use[node];
    state->times[node] = (NodeTimes){INFINITY, INFINITY, INFINITY};
  }
  for (LocalIndex place = places - 1; place >= 0; place--)
    state->uses[--state->first_use[grid->nodes[place]]] = place;
  return STATUS_OK;
}

/* Returns whether the offer is the best so far. */
static inline bool consider(March *state, LocalIndex node, double time, double due) {
  NodeTimes *own = state->times + node;
  if (time > own->offered || (time == own->offered && due >= own->due)) return false;
  if (own->offered == own->settled) state->open.items[state->open.count++] = node;
  own->offered = time;
  own->due = due;
  if (time < state->earliest) state->earliest = time;
  return true;
}

static void receive(void *state, LocalIndex node, const double *record) {
  consider(state, node, record[0], record[1]);
}

static inline void offer(March *state, LocalIndex node, double time, double step) {
  if (!(time + LEAST_GAIN * step < state->times[node].settled)) return;
  if (!consider(state, node, time, time - LEAD * step)) return;
  if (!state->grid->shared[node] || state->queued[node]) return;
  state->queued[node] = true;
  state->to_send.items[state->to_send.count++] = node;
}

/* Offers times to the other corners of a subcell, from a corner that has been settled at `time`. */
static inline void cross_subcell(March *state, LocalIndex cell, const Wedge *wedge,
                                 const Axes *axes, double time) {
  const LocalIndex *nodes = state->grid->nodes + (size_t)cell * state->grid->tables.nodes;
  const double settled[2] = {state->times[nodes[wedge->other[0]]].settled,
                             state->times[nodes[wedge->other[1]]].settled};
  const Metric metric = terrain_metric(state->terrain, cell, wedge->subcell);
  const float *weights = terrain_weights(state->terrain, cell, wedge->subcell);
  for (int i = 0; i < state->grid->corners - 1; i++) {
    const double beside = settled[!i], weight = weights[wedge->edge[i]];
    if ((settled[i] <= time && settled[i] <= beside) || weight == INFINITY) continue;
    const Point step = combine(axes->along, wedge->step[i]);
    const double direct = weight * metric_travel_time(metric, step);
    double best = time + direct;
    if (beside + weights[wedge->opposite] + weights[wedge->edge[!i]] < INFINITY) {
      const Edge edge = {
          {point_scaled(step, -1), point_difference(combine(axes->along, wedge->step[!i]), step)},
          {time, beside},
          {weight, weights[wedge->opposite]}};
      const double across = metric_ray_from_edge(metric, edge).time;
      if (across < best) best = across;
    }
    offer(state, nodes[wedge->other[i]], best, direct);
  }
}

static void spread_from(March *state, LocalIndex node) {
  const unsigned nodes = state->grid->tables.nodes;
  for (LocalIndex use = state->first_use[node]; use < state->first_use[node + 1]; use++) {
    const LocalIndex cell = (LocalIndex)(state->uses[use] / nodes);
    const Fan *fan = state->grid->fans + state->uses[use] % nodes;
    const Axes axes = grid_axes(state->grid, cell);
    for (int i = 0; i < fan->count; i++)
      cross_subcell(state, cell, fan->wedges + i, &axes, state->times[node].settled);
  }
}

/* Collective. Gives the twins of a node the same offers, and all ranks the earliest of any. */
static void agree_on_offers(March *state) {
  Post *post = &state->grid->post;
  for (LocalIndex i = 0; i < state->to_send.count; i++) {
    const LocalIndex node = state->to_send.items[i];
    post_send(post, node, (double[]){state->times[node].offered, state->times[node].due});
    state->queued[node] = false;
  }
  state->to_send.count = 0;
  post_deliver(post, receive, state);
  MPI_Allreduce(MPI_IN_PLACE, &state->earliest, 1, MPI_DOUBLE, MPI_MIN, post->comm);
}

/* A front runs across the order of the cells, so the processor cannot foresee what it reads. */
static inline __attribute__((always_inline)) void
fetch_ahead(const March *state, const LocalIndex *coming, LocalIndex count) {
  const Grid *grid = state->grid;
  if (count > 4) __builtin_prefetch(state->uses + state->first_use[coming[4]]);
  if (count <= 2) return;
  for (LocalIndex use = state->first_use[coming[2]]; use < state->first_use[coming[2] + 1]; use++) {
    const LocalIndex cell = state->uses[use] / grid->tables.nodes;
    __builtin_prefetch(grid->nodes + state->uses[use]);
    __builtin_prefetch(grid->domain->corner + (size_t)cell * grid->domain->faces + 1);
    __builtin_prefetch(terrain_weights(state->terrain, cell, 1));
    __builtin_prefetch(terrain_metric(state->terrain, cell, 1).coefficients);
  }
}

static void take_round(March *state) {
  const double now = state->earliest;
  double earliest = INFINITY;
  LocalIndex waiting = 0, due = 0;
  for (LocalIndex i = 0; i < state->open.count; i++) {
    const LocalIndex node = state->open.items[i];
    NodeTimes *own = state->times + node;
    if (own->due <= now) {
      own->settled = own->offered;
      state->due.items[due++] = node;
      __builtin_prefetch(state->first_use + node);
    } else {
      state->open.items[waiting++] = node;
      if (own->offered < earliest) earliest = own->offered;
    }
  }
  state->open.count = waiting;
  state->earliest = earliest;
  for (LocalIndex i = 0; i < due; i++) {
    fetch_ahead(state, state->due.items + i, due - i);
    spread_from(state, state->due.items[i]);
  }
}

Status march(const Terrain *terrain, double *times) {
  SCRATCH(scratch);
  Grid *grid = terrain->grid;
  March state = {.terrain = terrain, .grid = grid, .earliest = INFINITY};
  const Status prepared = prepare(&scratch, &state);
  TRY_ALL(grid->domain->comm, prepared);
  TRY(prepared);
  const int nodes = grid->tables.nodes;
  for (size_t place = 0; place < (size_t)grid->domain->owned * nodes; place++)
    if (times[place] < INFINITY) offer(&state, grid->nodes[place], times[place], 0);
  for (agree_on_offers(&state); state.earliest < INFINITY; agree_on_offers(&state))
    take_round(&state);
  for (LocalIndex cell = 0; cell < grid->domain->owned; cell++)
    for (int node = 0; node < nodes; node++) {
      const size_t place = (size_t)cell * nodes + node;
      times[place] =
          terrain_bars(terrain, cell, node) ? INFINITY : state.times[grid->nodes[place]].settled;
    }
  return STATUS_OK;
}
