#include "arrival/seeds.h"

#include "parallel/agree.h"

#include <stdlib.h>
#include <string.h>

/* Of a cell, or of a formula's range in one: what is this near to its edge lies on it. */
static const double ROUND_OFF = 1e-9;

/* The best that any cell offers to an origin. */
typedef enum { OUTSIDE, IN_OBSTACLE, AT_REST, WALLED_IN, PLANTED } Footing;

static void plant(TimeField *field, int origin, LocalIndex cell, int node, double delay) {
  double *own = field->values + (size_t)cell * field->terrain->grid->tables.nodes + node;
  const double start = field->origins[origin].time;
  const int rival = field->kinds[cell].origin;
  if (delay == INFINITY) return;
  *own = fmin(*own, start + delay);
  if (rival == NO_ORIGIN || start < field->origins[rival].time ||
      (start == field->origins[rival].time && origin < rival))
    field->kinds[cell].origin = origin;
}

void seeds_sample_region(const Grid *grid, Sampler *region, LocalIndex cell, double *levels) {
  const int nodes = grid->tables.nodes;
  sampler_run_in_cell(region, 0, grid->domain, cell, nodes, grid->tables.point, levels);
  double greatest = 0;
  for (int node = 0; node < nodes; node++)
    if (levels[node] > greatest) greatest = levels[node];
  for (int node = 0; node < nodes; node++)
    if (fabs(levels[node]) < ROUND_OFF * greatest) levels[node] = 0;
}

/* The edge of the region is straight in a subcell, between the zeros of linear interpolation. */
static void plant_beside_edge(TimeField *field, int origin, LocalIndex cell, int subcell,
                              const double *levels) {
  const Terrain *terrain = field->terrain;
  const Grid *grid = terrain->grid;
  const uint8_t *node = grid->tables.subcell[subcell].node;
  const Point *point = grid->tables.point;
  const Axes axes = grid_axes(grid, cell);
  Point zeros[2];
  double weights[2][3];
  int count = 0;
  for (int in = 0; in < grid->corners; in++)
    for (int out = 0; out < grid->corners; out++) {
      const double below = levels[node[in]], above = levels[node[out]];
      if (below > 0 || above <= 0) continue;
      zeros[count] = point_between(point[node[in]], point[node[out]], below / (below - above));
      terrain_weigh_spokes(terrain, cell, subcell, zeros[count], weights[count]);
      count++;
    }
  for (int i = 0; i < grid->corners && count > 0; i++) {
    if (levels[node[i]] <= 0) continue;
    const Edge edge = {{combine(axes.along, point_difference(zeros[0], point[node[i]])),
                        combine(axes.along, point_difference(zeros[count - 1], point[node[i]]))},
                       .weight = {weights[0][i], weights[count - 1][i]}};
    const bool straight = point_cross(edge.end[0], edge.end[1]) == 0;
    plant(field, origin, cell, node[i],
          metric_time_from_edge(terrain_metric(terrain, cell, subcell), edge, !straight));
  }
}

static Status plant_region(TimeField *field, int origin, int *footing) {
  const Grid *grid = field->terrain->grid;
  for (LocalIndex cell = 0; cell < grid->domain->owned; cell++) {
    double levels[MAX_LATTICE_NODES];
    seeds_sample_region(grid, field->origins[origin].region, cell, levels);
    int inside = 0;
    for (int node = 0; node < grid->tables.nodes; node++) {
      if (!isfinite(levels[node])) {
        const CellMap map = cell_map(grid->domain, cell);
        const Point at = cell_map_point(&map, grid->tables.point[node]);
        FAIL(STATUS_INPUT, "%s: is %g at (%g, %g); give a formula that is finite on the whole mesh",
             field->origins[origin].place, levels[node], at.x, at.y);
      }
      if (levels[node] > 0) continue;
      inside++;
      const Footing here = terrain_bars(field->terrain, cell, node) ? WALLED_IN : PLANTED;
      if ((int)here > *footing) *footing = here;
      if (here == PLANTED) plant(field, origin, cell, node, 0);
    }
    for (int i = 0; inside > 0 && inside < grid->tables.nodes && i < grid->tables.subcells; i++)
      plant_beside_edge(field, origin, cell, i, levels);
  }
  return STATUS_OK;
}

/* Of the open cells that touch a point, the one with the lowest id gives the medium there. */
typedef struct {
  TimeField *field;
  int count, *by_x; /* the origins that are points */
  int *footing;     /* [origin] */
  GlobalId *lowest_id, *lowest_here;
} Planter;

static Footing plant_point(Planter *planter, int origin, LocalIndex cell, double slack) {
  TimeField *field = planter->field;
  const Terrain *terrain = field->terrain;
  const Grid *grid = terrain->grid;
  const Point at = field->origins[origin].point;
  const CellMap map = cell_map(grid->domain, cell);
  const Point reference = cell_map_reference(&map, at);
  double coefficients[MAX_COEFFICIENTS];
  Footing footing = OUTSIDE;
  for (int subcell = 0; subcell < grid->tables.subcells; subcell++) {
    double shares[3];
    subcell_shares(&grid->tables, subcell, reference, shares);
    if (fmin(fmin(shares[0], shares[1]), shares[2]) < -slack * grid->tables.order) continue;
    const Point inside =
        point_between(reference, grid->tables.point[grid->tables.nodes + subcell], ROUND_OFF);
    const Places place = {1, (Point[]){cell_map_point(&map, inside)}, grid->domain->region + cell};
    Passage passage;
    double weights[3];
    medium_probe(terrain->medium, place, &passage);
    const Footing here = passage.clearance < 0 ? IN_OBSTACLE
                         : passage.speed == 0  ? AT_REST
                                               : WALLED_IN;
    if (here > footing) footing = here;
    terrain_weigh_spokes(terrain, cell, subcell, reference, weights);
    for (int i = 0; i < grid->corners; i++) {
      const int node = grid->tables.subcell[subcell].node[i];
      if (weights[i] == INFINITY || terrain_bars(terrain, cell, node)) continue;
      const Point step = point_difference(cell_map_point(&map, grid->tables.point[node]), at);
      plant(field, origin, cell, node,
            weights[i] * metric_travel_time(terrain_metric(terrain, cell, subcell), step));
      if (footing != PLANTED) medium_sample_leniently(terrain->medium, place, coefficients);
      footing = PLANTED;
    }
  }
  if (footing == PLANTED && grid->domain->id[cell] < planter->lowest_here[origin]) {
    planter->lowest_id[origin] = planter->lowest_here[origin] = grid->domain->id[cell];
    memcpy(field->at_origins + (size_t)origin * terrain->medium->width, coefficients,
           terrain->medium->width * sizeof(double));
  }
  return footing;
}

static int compare_x(const void *a, const void *b, void *field) {
  const Origin *origins = ((const TimeField *)field)->origins;
  const double left = origins[*(const int *)a].point.x, right = origins[*(const int *)b].point.x;
  return (left > right) - (left < right);
}

static void plant_points(Planter *planter, LocalIndex cell) {
  const Domain *domain = planter->field->terrain->grid->domain;
  const Origin *origins = planter->field->origins;
  const Bounds bounds = bounds_of(domain->corner + (size_t)cell * domain->faces, domain->faces);
  const double size = (bounds.high.x - bounds.low.x) + (bounds.high.y - bounds.low.y);
  const double margin = ROUND_OFF * size + 2 * point_round_off(bounds.high);
  int low = 0, high = planter->count;
  while (low < high) {
    const int middle = (low + high) / 2;
    if (origins[planter->by_x[middle]].point.x < bounds.low.x - margin)
      low = middle + 1;
    else
      high = middle;
  }
  for (; low < planter->count; low++) {
    const int origin = planter->by_x[low];
    const Point at = origins[origin].point;
    if (at.x > bounds.high.x + margin) return;
    if (at.y < bounds.low.y - margin || at.y > bounds.high.y + margin) continue;
    const int footing = plant_point(planter, origin, cell, margin / size);
    if (footing > planter->footing[origin]) planter->footing[origin] = footing;
  }
}

static Status plant_here(Pool *pool, Planter *planter) {
  TimeField *field = planter->field;
  ALLOCATE(pool, planter->by_x, field->origin_count);
  ALLOCATE(pool, planter->footing, field->origin_count);
  ALLOCATE(pool, planter->lowest_id, field->origin_count);
  ALLOCATE(pool, planter->lowest_here, field->origin_count);
  for (int origin = 0; origin < field->origin_count; origin++) {
    planter->lowest_id[origin] = planter->lowest_here[origin] = INT64_MAX;
    if (field->origins[origin].region)
      TRY(plant_region(field, origin, planter->footing + origin));
    else
      planter->by_x[planter->count++] = origin;
  }
  qsort_r(planter->by_x, planter->count, sizeof(int), compare_x, field);
  for (LocalIndex cell = 0; planter->count > 0 && cell < field->terrain->grid->domain->owned;
       cell++)
    plant_points(planter, cell);
  return STATUS_OK;
}

static Status refuse(const Origin *origin, Footing footing) {
  static const char *const faults[] = {
      [OUTSIDE] = "is outside the mesh; move or remove it",
      [IN_OBSTACLE] = "is inside the obstacle; move or remove it",
      [AT_REST] = "lies where the speed is zero; move or remove it",
      [WALLED_IN] = "lies in a gap between barriers that the mesh does not resolve; refine it"};
  if (!origin->region)
    FAIL(STATUS_INPUT, "%s: the source (%.12g, %.12g) %s", origin->place, origin->point.x,
         origin->point.y, faults[footing]);
  if (footing == WALLED_IN)
    FAIL(STATUS_INPUT,
         "%s: the region lies inside the obstacle, or where the speed is zero; move it",
         origin->place);
  FAIL(STATUS_INPUT,
       "%s: the formula is positive at every node, so no front starts; move the region into the "
       "mesh, or for a small one write `sources: [{at: [x, y]}]`",
       origin->place);
}

Status seeds_plant(TimeField *field) {
  SCRATCH(scratch);
  MPI_Comm comm = field->terrain->grid->domain->comm;
  const int count = field->origin_count, width = field->terrain->medium->width;
  Planter planter = {.field = field};
  const Status planted = plant_here(&scratch, &planter);
  TRY_ALL(comm, planted);
  TRY(planted);
  MPI_Allreduce(MPI_IN_PLACE, planter.footing, count, MPI_INT, MPI_MAX, comm);
  MPI_Allreduce(MPI_IN_PLACE, planter.lowest_id, count, MPI_INT64_T, MPI_MIN, comm);
  for (int i = 0; i < count; i++) {
    if (planter.footing[i] != PLANTED && !field->origins[i].may_be_empty)
      return refuse(field->origins + i, planter.footing[i]);
    if (planter.footing[i] != PLANTED)
      notice("%s: is positive at every open node, so no front starts from it",
             field->origins[i].place);
    if (planter.lowest_here[i] != planter.lowest_id[i])
      memset(field->at_origins + (size_t)i * width, 0, width * sizeof(double));
  }
  MPI_Allreduce(MPI_IN_PLACE, field->at_origins, count * width, MPI_UINT64_T, MPI_BOR, comm);
  return STATUS_OK;
}
