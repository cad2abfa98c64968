#include "arrival/seeds.h"

#include "output/probes.h"
#include "parallel/agree.h"

#include <stdlib.h>
#include <string.h>

/* The best that any cell offers to an origin. */
typedef enum { OUTSIDE, IN_OBSTACLE, AT_REST, PLANTED } Footing;

/* What the rank that answers for a point tells the others, who have zeros. */
typedef struct {
  Point point;
  uint64_t footing;
} Site;

typedef struct {
  Pool *pool;
  TimeField *field;
  Point *points;
  Site *sites;          /* [origin] */
  double *coefficients; /* [origin][width] */
  int origin;           /* in hand */
  Status status;
} Planter;

static Status prepare(Pool *scratch, Planter *planter, CellFinder *finder) {
  const Mosaic *mosaic = planter->field->mosaic;
  const Origins *origins = mosaic->origins;
  ALLOCATE(scratch, planter->points, origins->count);
  ALLOCATE(scratch, planter->sites, origins->count);
  ALLOCATE(planter->pool, planter->coefficients, (size_t)origins->count * mosaic->medium->width);
  for (int i = 0; i < origins->count; i++) planter->points[i] = origins->items[i].point;
  return origins->count > origins->regions ? cell_finder_create(scratch, mosaic->domain, finder)
                                           : STATUS_OK;
}

static void survey_point(const Planter *planter, int origin, LocalIndex cell, Point place) {
  const Mosaic *mosaic = planter->field->mosaic;
  const Medium *medium = mosaic->medium;
  const Point offset = point_difference(place, mosaic_origin(mosaic, cell));
  const FragmentPoint found = mosaic_nearest(mosaic, cell, offset);
  double room[MAX_COEFFICIENTS];
  Site *site = planter->sites + origin;
  *site = (Site){place, PLANTED};
  if (found.distance <= REACH_OF_BARRIER * cell_longest_face(mosaic->domain, cell)) {
    const Ground ground = mosaic_ground(mosaic, found.fragment);
    double *own = planter->coefficients + (size_t)origin * medium->width;
    /* The formulas give the cone to all digits, unless the point lies on a jump. */
    medium_sample(medium, (Places){1, &place, mosaic->domain->region + cell, 0}, own);
    if (!mosaic->plain[cell] || !ground.varies || own[0] == 0)
      memcpy(own, ground_coefficients(&ground, found.point, room), medium->width * sizeof *own);
    return;
  }
  sampler_run(medium->sampler, 0, 1, &place, mosaic->domain->region + cell, room);
  site->footing = room[medium->parts.count] > 0 ? IN_OBSTACLE : AT_REST;
}

static void plant_in_cell(void *context, LocalIndex cell) {
  Planter *planter = context;
  Mosaic *mosaic = planter->field->mosaic;
  const Point at =
      point_difference(planter->sites[planter->origin].point, mosaic_origin(mosaic, cell));
  const double half =
      mosaic->domain->shape == SHAPE_SEGMENT ? cell_longest_face(mosaic->domain, cell) : 0;
  Seed seed = {0, planter->origin, {{at.x, at.y - half}, {at.x, at.y + half}}};
  for (seed.fragment = mosaic->first_fragment[cell];
       seed.fragment < mosaic->first_fragment[cell + 1] && planter->status == STATUS_OK;
       seed.fragment++)
    planter->status = mosaic_add_seed(planter->pool, mosaic, seed);
}

static Status plant_points(Pool *scratch, Planter *planter, CellFinder *finder) {
  TimeField *field = planter->field;
  const Origins *origins = field->mosaic->origins;
  const Medium *medium = field->mosaic->medium;
  MPI_Comm comm = field->domain->comm;
  const Space space = {field->domain, .open_part = time_field_open_part(field)};
  Probes probes = {&space, origins->count - origins->regions,
                   .points = planter->points + origins->regions};
  if (probes.count == 0) return STATUS_OK;
  TRY(probes_find(scratch, finder, &probes));
  for (int i = 0; i < probes.count; i++)
    if (probes.cell[i] != NOT_HERE)
      survey_point(planter, origins->regions + i, probes.cell[i], probes.places[i]);
  MPI_Allreduce(MPI_IN_PLACE, planter->sites, origins->count * (int)(sizeof(Site) / 8),
                MPI_UINT64_T, MPI_BOR, comm);
  MPI_Allreduce(MPI_IN_PLACE, planter->coefficients, origins->count * medium->width, MPI_UINT64_T,
                MPI_BOR, comm);
  for (int i = planter->origin = origins->regions; i < origins->count; planter->origin = ++i) {
    if (planter->sites[i].footing != PLANTED) continue;
    origins->items[i].point = planter->sites[i].point;
    field->at_origins[i] = metric_create(medium, planter->coefficients + (size_t)i * medium->width);
    cell_finder_visit(finder, planter->sites[i].point, 0, plant_in_cell, planter);
  }
  return comm_agree(comm, planter->status);
}

static void survey_regions(const Planter *planter) {
  const Mosaic *mosaic = planter->field->mosaic;
  const int regions = mosaic->origins->regions;
  if (regions == 0) return;
  for (int i = 0; i < regions; i++) {
    const Origin *own = mosaic->origins->items + i;
    planter->sites[i].footing = own->covered ? PLANTED : own->met ? IN_OBSTACLE : OUTSIDE;
  }
  for (const Fragment *fragment = mosaic->fragments;
       fragment < mosaic->fragments + mosaic->fragment_count; fragment++)
    if (fragment->region != NO_ORIGIN) planter->sites[fragment->region].footing = PLANTED;
  for (size_t i = 0; i < mosaic->seed_count; i++)
    if (mosaic->seeds[i].origin < regions)
      planter->sites[mosaic->seeds[i].origin].footing = PLANTED;
  MPI_Allreduce(MPI_IN_PLACE, planter->sites, regions * (int)(sizeof(Site) / 8), MPI_UINT64_T,
                MPI_MAX, mosaic->domain->comm);
}

static Status refuse(const Origin *origin, Footing footing) {
  static const char *const faults[] = {[OUTSIDE] = "is outside the mesh",
                                       [IN_OBSTACLE] = "is inside the obstacle",
                                       [AT_REST] = "lies where the speed is zero"};
  if (!origin->region)
    FAIL(STATUS_INPUT, "%s: the source (%.12g, %.12g) %s; move or remove it", origin->place,
         origin->point.x, origin->point.y, faults[footing]);
  if (footing != OUTSIDE)
    FAIL(STATUS_INPUT,
         "%s: the region lies inside the obstacle, or where the speed is zero; move it",
         origin->place);
  FAIL(STATUS_INPUT,
       "%s: the formula is positive wherever it was tried, so no front starts; move the region "
       "into the mesh, or for a small one write `sources: [{at: [x, y]}]`",
       origin->place);
}

static int compare_seeds(const void *first, const void *second) {
  const Seed *a = first, *b = second;
  if (a->fragment != b->fragment) return a->fragment - b->fragment;
  if (a->origin != b->origin) return a->origin - b->origin;
  for (int i = 0; i < 2; i++) {
    const Point apart = point_difference(a->ends[i], b->ends[i]);
    if (apart.x != 0 || apart.y != 0) return (apart.x != 0 ? apart.x : apart.y) < 0 ? -1 : 1;
  }
  return 0;
}

Status seeds_plant(Pool *pool, TimeField *field) {
  SCRATCH(scratch);
  Mosaic *mosaic = field->mosaic;
  Planter planter = {pool, .field = field};
  CellFinder finder;
  const Status prepared = prepare(&scratch, &planter, &finder);
  TRY_ALL(field->domain->comm, prepared);
  TRY(prepared);
  TRY(plant_points(&scratch, &planter, &finder));
  survey_regions(&planter);
  for (int i = 0; i < mosaic->origins->count && !mosaic->medium->settings.stepped; i++) {
    if (planter.sites[i].footing == PLANTED) continue;
    if (!field->origins[i].may_be_empty)
      return refuse(field->origins + i, (Footing)planter.sites[i].footing);
    notice("%s: is positive wherever the mesh is open, so no front starts from it",
           field->origins[i].place);
  }
  if (mosaic->seed_count > 0) qsort(mosaic->seeds, mosaic->seed_count, sizeof(Seed), compare_seeds);
  return comm_agree(field->domain->comm, wave_create(pool, &field->inflows, field->wave));
}
