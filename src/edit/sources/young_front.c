#include "edit/sources/young_front.h"

#include "parallel/agree.h"

#include <string.h>

/* In sizes of the source's cell. */
static const double OTHER_FRONT = 0.2; /* phi that is lower by more has come from elsewhere */
static const double REACH_ERROR = 1e-3;

/* The signed distance from the nearest young front, at the nodes of a cell. */
typedef struct NearestFront {
  LocalIndex cell;
  double size;  /* of a source's cell */
  bool crowded; /* a front that is no longer young may be near */
  double distance[MAX_LATTICE_NODES];
} NearestFront;

Status young_fronts_create(Pool *mesh_pool, const Surroundings *around, YoungFronts *fronts) {
  *fronts = (YoungFronts){.pool = mesh_pool, .around = around};
  ALLOCATE(mesh_pool, fronts->entry_of, around->domain->owned);
  return STATUS_OK;
}

typedef struct {
  YoungFronts *fronts;
  const PointSource *source;
  double time;
  struct {
    double reach[MOST_DIRECTIONS], speeds[MOST_DIRECTIONS]; /* the second halfway to `time` */
  } at_source;
  Status status;
} Imposition;

/* Across a jump of H, which only the cells at the source can have, the slower side counts. */
static void distances_at_nodes(const Imposition *job, LocalIndex cell, const Point *points,
                               Point centre, double *values) {
  const Compass *compass = &job->fronts->around->fine;
  const int nodes = job->fronts->around->nodal->lattice.nodes;
  const double age = job->time - job->source->time;
  int direction[MAX_LATTICE_NODES];
  double px[MAX_LATTICE_NODES], py[MAX_LATTICE_NODES], speeds[MAX_LATTICE_NODES];
  Point inside[MAX_LATTICE_NODES] = {0};
  Label regions[MAX_LATTICE_NODES] = {0};
  for (int node = 0; node < nodes; node++) {
    values[node] = compass_distance(compass, job->at_source.reach,
                                    point_difference(points[node], centre), direction + node);
    px[node] = compass->px[direction[node]];
    py[node] = compass->py[direction[node]];
    const Site site = site_in_cell(job->fronts->around->domain, cell, points[node]);
    inside[node] = site.point;
    regions[node] = site.region;
  }
  sampler_run_on_solution(compass->hamiltonian, job->time - age / 2, nodes, inside, regions,
                          (SolutionValues){{[VARIABLE_PX] = px, [VARIABLE_PY] = py}}, speeds);
  const double gentle = 2 * MOST_SPEED_CHANGE * compass_largest(compass, job->at_source.speeds);
  for (int node = 0; node < nodes; node++) {
    const double change = speeds[node] - job->at_source.speeds[direction[node]];
    values[node] -= age * (fabs(change) <= gentle ? change / 2 : fmin(change, 0));
  }
}

static bool is_in_reach(const Imposition *job, LocalIndex cell, const Point *corners,
                        Point centre) {
  const Surroundings *around = job->fronts->around;
  for (int corner = 0; corner < around->domain->faces; corner++)
    if (point_distance(corners[corner], centre) > job->source->radius) return false;
  int direction;
  const Point offset = point_difference(cell_middle(around->domain, cell), centre);
  return compass_distance(&around->fine, job->at_source.reach, offset, &direction) <
         YOUNG_MARGIN * job->source->size;
}

static Status note_distances(YoungFronts *fronts, LocalIndex cell, double size,
                             const double *values) {
  if (fronts->entry_of[cell] == 0) {
    RESERVE(fronts->pool, fronts->entries, fronts->entry_room, fronts->entry_count + 1);
    NearestFront *entry = fronts->entries + fronts->entry_count++;
    *entry = (NearestFront){.cell = cell, .size = size};
    for (int node = 0; node < MAX_LATTICE_NODES; node++) entry->distance[node] = INFINITY;
    fronts->entry_of[cell] = (LocalIndex)fronts->entry_count;
  }
  double *least = fronts->entries[fronts->entry_of[cell] - 1].distance;
  for (int node = 0; node < fronts->around->nodal->lattice.nodes; node++)
    least[node] = fmin(least[node], values[node]);
  return STATUS_OK;
}

static void note_if_near(void *context, LocalIndex cell, Point centre) {
  Imposition *job = context;
  const int lanes = job->fronts->around->nodal->space->lanes;
  if (job->fronts->level && !(job->fronts->level[cell / lanes] >> cell % lanes & 1)) return;
  Point points[MAX_LATTICE_NODES];
  double values[MAX_LATTICE_NODES];
  nodal_points(job->fronts->around->nodal, cell, points);
  if (!is_in_reach(job, cell, points, centre) &&
      !cell_holds(job->fronts->around->domain, cell, centre))
    return;
  distances_at_nodes(job, cell, points, centre, values);
  if (job->status == STATUS_OK)
    job->status = note_distances(job->fronts, cell, job->source->size, values);
}

/* Collective. */
static void note_front(Imposition *job) {
  const Surroundings *around = job->fronts->around;
  const PointSource *source = job->source;
  memset(&job->at_source, 0, sizeof job->at_source);
  if (source->cell >= 0) {
    const Site site = site_in_cell(around->domain, source->cell, source->point);
    compass_reach(&around->fine, site, (double[]){source->time, job->time},
                  REACH_ERROR * source->size, job->at_source.reach);
    compass_speeds(&around->fine, site, (source->time + job->time) / 2, job->at_source.speeds);
  }
  share_from_owner(around->domain, &job->at_source, sizeof job->at_source);
  nearby_visit(&around->nearby, source->point, fmax(source->radius, source->size), note_if_near,
               job);
}

/* Where phi is barely lower, that is the scheme's error, which a minimum would keep. */
static void impose_on_cell(const Nodal *nodal, NearestFront *entry, double time, double slope,
                           double *state) {
  double *values = entry->distance, phi[MAX_LATTICE_NODES], lower_by = 0;
  for (int node = 0; node < nodal->lattice.nodes; node++) values[node] *= slope;
  nodal_clear_obstacle(nodal, time, entry->cell, values);
  nodal_read(nodal, state, entry->cell, phi);
  for (int node = 0; node < nodal->lattice.nodes; node++)
    lower_by = fmax(lower_by, values[node] - phi[node]);
  if (entry->crowded || lower_by > OTHER_FRONT * slope * entry->size)
    nodal_lower(nodal, state, entry->cell, values);
  else
    nodal_write(nodal, state, entry->cell, values);
}

static void mark_crowded(void *context, LocalIndex cell, Point centre) {
  (void)centre;
  const YoungFronts *fronts = context;
  if (fronts->entry_of[cell]) fronts->entries[fronts->entry_of[cell] - 1].crowded = true;
}

Status young_fronts_impose(YoungFronts *fronts, int count, const PointSource *sources,
                           const double step[2], double slope, double *state) {
  Imposition job = {.fronts = fronts, .time = step[1]};
  for (job.source = sources; job.source < sources + count; job.source++)
    if (step[0] < job.source->grown) note_front(&job);
  for (const PointSource *source = sources; source < sources + count && fronts->entry_count;
       source++)
    if (step[0] >= source->grown)
      nearby_visit(&fronts->around->nearby, source->point, fmax(source->radius, source->size),
                   mark_crowded, fronts);
  for (size_t i = 0; i < fronts->entry_count; i++) {
    impose_on_cell(fronts->around->nodal, fronts->entries + i, job.time, slope, state);
    fronts->entry_of[fronts->entries[i].cell] = 0;
  }
  fronts->entry_count = 0;
  return comm_agree(fronts->around->domain->comm, job.status);
}
