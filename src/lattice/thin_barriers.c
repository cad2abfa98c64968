#include "lattice/thin_barriers.h"

#include "element/basis.h"
#include "mesh/geometry.h"
#include "parallel/first_cell.h"

#include <math.h>

/* A point is barred if it resists this many times more than both ends of its edge. */
static const double BARRIER_RATIO = 10;

/* To be refined, a barrier must be found in every cell that it crosses. */
enum { MARKING_PASSES = 16 };

enum { RIM_SAMPLES = 48, SEGMENT_SAMPLES = 32, MOST_EDGES = 3 * MAX_SUBCELLS };

typedef struct {
  uint8_t ends[2];
} Edge;

typedef struct {
  const Domain *domain;
  const LatticeTables *lattice;
  Resistance resistance;
  double shift; /* of the samples along their edges */
  int edge_count;
  Edge edges[MOST_EDGES]; /* once for each sample */
} Search;

/* In the plane a barrier crosses many edges, so one sample on each will find it. */
static void list_edges(Search *search) {
  const LatticeTables *lattice = search->lattice;
  const bool plane = lattice->shape != SHAPE_SEGMENT;
  for (const Subcell *subcell = lattice->subcell; subcell < lattice->subcell + lattice->subcells;
       subcell++)
    for (int i = 0; i < (plane ? 3 * (subcell->sense > 0) : SEGMENT_SAMPLES); i++) {
      const uint8_t side = (uint8_t)(plane ? i : 0);
      search->edges[search->edge_count++] =
          (Edge){{subcell->node[side], subcell->node[(side + 1) % 3]}};
    }
}

/* Inside the cell, so that a formula which jumps on a face has the cell's own value. */
static Point inset(const LatticeTables *lattice, Point point) {
  return point_between(point, point_mean(lattice->point, shape_faces(lattice->shape)), 1e-5);
}

/* A strip meets the cell's boundary twice. The corner of a thick barrier, which also cuts edges
 * between free nodes, meets it once. */
static bool divides_cell(const Search *search, LocalIndex cell, double barred) {
  const int count = search->domain->faces * RIM_SAMPLES;
  Point points[MAX_FACES * RIM_SAMPLES];
  double values[MAX_FACES * RIM_SAMPLES];
  for (int i = 0; i < count; i++)
    points[i] =
        inset(search->lattice, reference_face_point(search->lattice->shape, i / RIM_SAMPLES,
                                                    (double)(i % RIM_SAMPLES) / RIM_SAMPLES));
  search->resistance.sample(search->resistance.context, cell, count, points, values);
  int arcs = 0;
  for (int i = 0; i < count; i++) arcs += values[i] > barred && !(values[(i + 1) % count] > barred);
  return arcs > 1;
}

/* The samples shift from edge to edge, so that a strip along a mesh line cannot miss them all. */
static bool hides_barrier(const Search *search, LocalIndex cell) {
  const double golden = 0.6180339887498949;
  const LatticeTables *lattice = search->lattice;
  Point points[MOST_BARRIER_POINTS];
  double values[MOST_BARRIER_POINTS];
  const double *on_edges = values + lattice->nodes;
  for (int node = 0; node < lattice->nodes; node++)
    points[node] = inset(lattice, lattice->point[node]);
  for (int i = 0; i < search->edge_count; i++) {
    const double turns =
        search->shift + golden * (double)(search->domain->id[cell] * search->edge_count + i);
    points[lattice->nodes + i] = point_between(
        points[search->edges[i].ends[0]], points[search->edges[i].ends[1]], turns - floor(turns));
  }
  search->resistance.sample(search->resistance.context, cell, lattice->nodes + search->edge_count,
                            points, values);
  for (int i = 0; i < search->edge_count; i++) {
    const Edge *edge = search->edges + i;
    const double at_ends = fmax(values[edge->ends[0]], values[edge->ends[1]]);
    if (!(on_edges[i] > BARRIER_RATIO * at_ends)) continue;
    return lattice->shape == SHAPE_SEGMENT || divides_cell(search, cell, BARRIER_RATIO * at_ends);
  }
  return false;
}

void warn_of_thin_barriers(const Domain *domain, const LatticeTables *lattice,
                           Resistance resistance) {
  Search search = {.domain = domain, .lattice = lattice, .resistance = resistance};
  list_edges(&search);
  LocalIndex found = NO_CELL;
  for (LocalIndex cell = 0; cell < domain->owned; cell++)
    if (comes_first(domain, cell, found) && hides_barrier(&search, cell)) found = cell;
  CellPlace place;
  if (first_cell_place(domain, found, &place))
    notice("warning: near (x, y) = (%.6g, %.6g) %s is a barrier thinner than the mesh resolves, so "
           "fronts may pass it too soon; refine the mesh there, or make the barrier at least %.3g "
           "wide",
           place.centre.x, place.centre.y, resistance.name, place.diameter / lattice->order);
}

void mark_thin_barriers(const Domain *domain, const LatticeTables *lattice, Resistance resistance,
                        bool *hidden) {
  Search search = {.domain = domain, .lattice = lattice, .resistance = resistance};
  list_edges(&search);
  for (int pass = 0; pass < MARKING_PASSES; pass++) {
    search.shift = (double)pass / MARKING_PASSES;
    for (LocalIndex cell = 0; cell < domain->owned; cell++)
      hidden[cell] = hidden[cell] || hides_barrier(&search, cell);
  }
}
