#include "arrival/terrain.h"

#include "arrival/segment.h"
#include "space/cell_map.h"

/* Cells are sampled together, up to so many points. */
enum { BATCH = 2 * MAX_SUBCELLS };

/* A corner is sampled this share of the way to the centre, so that a cell sees its own side of a
 * jump that runs along its edge. A speed that falls to zero at the corner is negligible there. */
static const double INSET = NEGLIGIBLE_SPEED / 10;

/* On even ground: the most by which the speed at the centre of a subcell differs from the mean at
 * its corners, and by which those differ, over the least of them; the same for the clearance. */
static const double MOST_BULGE = 0.003, MOST_RISE = 0.2, MOST_BULGE_OF_CLEARANCE = 0.25;

typedef struct {
  const Terrain *terrain;
  LocalIndex cell;
  CellMap map;
} Site;

static int edge_count(const Grid *grid) { return grid->corners == 2 ? 1 : 3; }

static Point in_from_corner(const Site *site, int subcell, Point corner) {
  const LatticeTables *tables = &site->terrain->grid->tables;
  return cell_map_point(&site->map,
                        point_between(corner, tables->point[tables->nodes + subcell], INSET));
}

/* Samples the corners of a subcell, and then up to two further reference points in it. */
static void probe_subcell(const Site *site, int subcell, int extra, const Point *reference,
                          Point *points, Passage *passages) {
  const Grid *grid = site->terrain->grid;
  Label regions[5];
  for (int i = 0; i < 3 + extra; i++) {
    const Point at =
        i < 3 ? grid->tables.point[grid->tables.subcell[subcell].node[i]] : reference[i - 3];
    points[i] = in_from_corner(site, subcell, at);
    regions[i] = grid->domain->region[site->cell];
  }
  medium_probe(site->terrain->medium, (Places){3 + extra, points, regions}, passages);
}

static void weigh_rough(const Site *site, int subcell, double speed, Weights *weights) {
  const Grid *grid = site->terrain->grid;
  Point points[3];
  Passage at[3];
  Segment edges[3];
  double means[3];
  probe_subcell(site, subcell, 0, NULL, points, at);
  for (int i = 0; i < 3; i++)
    if (at[i].speed <= NEGLIGIBLE_SPEED * speed) at[i].speed = 0;
  for (int i = 0; i < 3; i++)
    edges[i] = (Segment){{points[i], points[(i + 1) % 3]}, {at[i], at[(i + 1) % 3]}};
  segments_mean_slowness(site->terrain->medium, grid->domain->region[site->cell], edge_count(grid),
                         edges, means);
  for (int i = 0; i < edge_count(grid); i++) weights->edge[i] = (float)(means[i] * speed);
}

static bool is_even(int corners, const Passage at[3], Passage centre) {
  Passage least = at[0], sum = at[0];
  double fastest = at[0].speed;
  for (int i = 1; i < 3 && i < corners; i++) {
    sum = (Passage){sum.speed + at[i].speed, sum.clearance + at[i].clearance};
    if (at[i].speed > fastest) fastest = at[i].speed;
    if (at[i].speed < least.speed) least.speed = at[i].speed;
    if (at[i].clearance < least.clearance) least.clearance = at[i].clearance;
  }
  return fastest - least.speed < MOST_RISE * least.speed &&
         sum.clearance <= (corners + 1) * least.clearance &&
         fabs(sum.speed - corners * centre.speed) <= MOST_BULGE * corners * least.speed &&
         fabs(sum.clearance - corners * centre.clearance) <=
             MOST_BULGE_OF_CLEARANCE * corners * least.clearance;
}

static void weigh_cell(const Site *site, const Passage *at_nodes, const Passage *at_centres) {
  const Terrain *terrain = site->terrain;
  const Grid *grid = terrain->grid;
  Ground ground = GROUND_EVEN;
  for (int subcell = 0; subcell < grid->tables.subcells; subcell++) {
    const uint8_t *node = grid->tables.subcell[subcell].node;
    const Passage at[3] = {at_nodes[node[0]], at_nodes[node[1]], at_nodes[node[2]]};
    const double speed = at_centres[subcell].speed;
    Weights weights = {{INFINITY, INFINITY, INFINITY}};
    if (is_even(grid->corners, at, at_centres[subcell])) {
      for (int i = 0; i < edge_count(grid); i++)
        weights.edge[i] = (float)(2 * speed / (at[i].speed + at[(i + 1) % 3].speed));
    } else {
      if (speed > 0) weigh_rough(site, subcell, speed, &weights);
      if (ground == GROUND_EVEN) ground = GROUND_ROUGH;
      for (int i = 0; i < edge_count(grid); i++)
        if (weights.edge[i] == INFINITY) ground = GROUND_BARRED;
    }
    terrain->weights[(size_t)site->cell * grid->tables.subcells + subcell] = weights;
  }
  terrain->grounds[site->cell] = (uint8_t)ground;
}

static Status sample_cells(const Terrain *terrain, LocalIndex first, int count) {
  const Grid *grid = terrain->grid;
  const size_t nodes = grid->tables.nodes, subcells = grid->tables.subcells;
  Site sites[BATCH / 2];
  Point points[2][BATCH];
  Label regions[2][BATCH];
  Passage at_nodes[BATCH], at_centres[BATCH];
  for (int i = 0; i < count; i++) {
    sites[i] = (Site){terrain, first + i, cell_map(grid->domain, first + i)};
    for (size_t j = 0; j < nodes; j++) {
      points[0][i * nodes + j] = cell_map_point(&sites[i].map, terrain->inset_nodes[j]);
      regions[0][i * nodes + j] = grid->domain->region[first + i];
    }
    for (size_t j = 0; j < subcells; j++) {
      points[1][i * subcells + j] = cell_map_point(&sites[i].map, grid->tables.point[nodes + j]);
      regions[1][i * subcells + j] = grid->domain->region[first + i];
    }
  }
  medium_probe(terrain->medium, (Places){count * nodes, points[0], regions[0]}, at_nodes);
  const Status status =
      medium_sample(terrain->medium, (Places){count * subcells, points[1], regions[1]},
                    terrain->coefficients + first * subcells * terrain->medium->width, at_centres);
  for (int i = 0; i < count; i++)
    weigh_cell(sites + i, at_nodes + i * nodes, at_centres + i * subcells);
  return status;
}

Status terrain_create(Pool *pool, Grid *grid, Medium *medium, Terrain *terrain) {
  const LatticeTables *tables = &grid->tables;
  const LocalIndex owned = grid->domain->owned;
  *terrain = (Terrain){.grid = grid, .medium = medium};
  ALLOCATE(pool, terrain->coefficients, (size_t)owned * tables->subcells * medium->width);
  ALLOCATE(pool, terrain->weights, (size_t)owned * tables->subcells);
  ALLOCATE(pool, terrain->grounds, owned);
  for (int i = 0; i < tables->nodes; i++)
    terrain->inset_nodes[i] =
        point_between(tables->point[i], point_mean(tables->point, grid->domain->faces), INSET);
  const int together =
      BATCH / (tables->nodes > tables->subcells ? tables->nodes : tables->subcells);
  for (LocalIndex first = 0; first < owned; first += together)
    TRY(sample_cells(terrain, first, owned - first < together ? owned - first : together));
  return STATUS_OK;
}

void terrain_update(const Terrain *terrain, LocalIndex cell, double time) {
  if (!terrain->medium->changes) return;
  terrain->medium->time = time;
  (void)sample_cells(terrain, cell, 1);
}

bool terrain_has_thin_barrier(const Terrain *terrain, LocalIndex cell) {
  const Grid *grid = terrain->grid;
  if (terrain_is_clear(terrain, cell)) return false;
  const Site site = {terrain, cell, cell_map(grid->domain, cell)};
  for (int subcell = 0; subcell < grid->tables.subcells; subcell++) {
    Point points[3];
    Passage at[3];
    probe_subcell(&site, subcell, 0, NULL, points, at);
    for (int i = 0; i < edge_count(grid); i++) {
      const double first = at[i].speed, second = at[(i + 1) % 3].speed;
      if (terrain_weights(terrain, cell, subcell)[i] == INFINITY &&
          fmin(first, second) > NEGLIGIBLE_SPEED * (first + second))
        return true;
    }
  }
  return false;
}

unsigned terrain_look_closely(const Terrain *terrain, LocalIndex cell) {
  const Grid *grid = terrain->grid;
  const Site site = {terrain, cell, cell_map(grid->domain, cell)};
  unsigned faces = 0;
  for (int subcell = 0; subcell < grid->tables.subcells; subcell++) {
    const Subcell *own = grid->tables.subcell + subcell;
    float *weights = terrain->weights[(size_t)cell * grid->tables.subcells + subcell].edge;
    Point corners[3];
    for (int i = 0; i < 3; i++)
      corners[i] = in_from_corner(&site, subcell, grid->tables.point[own->node[i]]);
    for (int i = 0; i < 3; i++) {
      if (weights[i] < INFINITY &&
          !segment_meets_barrier(terrain->medium, grid->domain->region[cell], corners[i],
                                 corners[(i + 1) % 3]))
        continue;
      weights[i] = INFINITY;
      terrain->grounds[cell] = GROUND_BARRED;
      if (own->face[i] != NO_FACE) faces |= 1U << own->face[i];
    }
  }
  return faces;
}

bool terrain_bars(const Terrain *terrain, LocalIndex cell, int node) {
  const Fan *fan = terrain->grid->fans + node;
  if (terrain_is_clear(terrain, cell)) return false;
  for (const Wedge *wedge = fan->wedges; wedge < fan->wedges + fan->count; wedge++) {
    const float *weights = terrain_weights(terrain, cell, wedge->subcell);
    if (weights[wedge->edge[0]] < INFINITY || weights[wedge->edge[1]] < INFINITY) return false;
  }
  return true;
}

void terrain_weigh_spokes(const Terrain *terrain, LocalIndex cell, int subcell, Point reference,
                          double weights[3]) {
  const Grid *grid = terrain->grid;
  const Site site = {terrain, cell, cell_map(grid->domain, cell)};
  Point points[5];
  Passage at[5];
  Segment spokes[3];
  probe_subcell(&site, subcell, 2,
                (Point[]){reference, grid->tables.point[grid->tables.nodes + subcell]}, points, at);
  for (int i = 0; i < 3; i++) spokes[i] = (Segment){{points[i], points[3]}, {at[i], at[3]}};
  segments_mean_slowness(terrain->medium, grid->domain->region[cell], 3, spokes, weights);
  const float *edges = terrain_weights(terrain, cell, subcell);
  const bool cut = grid->corners == 3 && edges[0] + edges[1] + edges[2] == INFINITY;
  for (int i = 0; i < 3; i++) {
    weights[i] = at[4].speed > 0 ? weights[i] * at[4].speed : INFINITY;
    if (cut && weights[i] < INFINITY &&
        segment_meets_barrier(terrain->medium, grid->domain->region[cell], points[i], points[3]))
      weights[i] = INFINITY;
  }
}
