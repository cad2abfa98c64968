/* Arrival times over the mesh, cell by cell. */
#ifndef HJDG_ARRIVAL_TIME_FIELD_H
#define HJDG_ARRIVAL_TIME_FIELD_H

#include "arrival/terrain.h"
#include "space/cell_map.h"

/* Where and when a front starts. */
typedef struct {
  double time;
  Sampler *region; /* of a formula that is at most 0 where it starts; NULL for a point */
  Point point;
  bool may_be_empty; /* a region may then miss the mesh */
  const char *place; /* for messages */
} Origin;

enum { NO_ORIGIN = -1 };

/* A cell's values are at the nodes of its lattice. Unless it is smooth they are times, infinite
 * where no front comes, and linear in each subcell. In a smooth cell they give a polynomial u:
 * - if `origin` is a point, the time is its own plus u times the cone of the point;
 * - if it is a region, the cell holds its edge, and u goes on below its time inside;
 * - otherwise u is the time. */
typedef struct {
  int32_t origin;
  bool smooth;
  bool tainted; /* it is downstream of rough ground, or of a cell that is not smooth */
} CellKind;

typedef struct {
  const Terrain *terrain;
  int origin_count;
  const Origin *origins;
  double *at_origins; /* [origin][width]: the medium at those that are points */
  double *values;     /* [cell][node], for the owned cells and with room for the ghosts */
  CellKind *kinds;    /* likewise */
} TimeField;

/* Without any time or origin yet. The arguments must outlive the result. */
Status time_field_create(Pool *pool, const Terrain *terrain, int origin_count,
                         const Origin *origins, TimeField *field);

typedef struct {
  double time;
  Point gradient;
} TimeAndSlope;

/* The travel time from a point if the medium were everywhere as it is there. It has the singularity
 * of the true time, so their ratio is smooth (Fomel, Luo and Zhao 2009). */
static inline TimeAndSlope time_field_cone(const TimeField *field, int origin, Point at) {
  const Medium *medium = field->terrain->medium;
  const Point step = point_difference(at, field->origins[origin].point);
  if (point_dot(step, step) == 0) return (TimeAndSlope){0};
  const Point slowness =
      metric_slowness((Metric){medium, field->at_origins + (size_t)origin * medium->width}, step);
  return (TimeAndSlope){point_dot(slowness, step), slowness};
}

static inline bool time_field_is_point(const TimeField *field, int origin) {
  return origin != NO_ORIGIN && !field->origins[origin].region;
}

/* One cell of a field, which need not be on this rank. */
typedef struct {
  CellMap map;
  CellKind kind;
  const double *values;
} TimeCell;

static inline TimeCell time_field_cell(const TimeField *field, LocalIndex cell) {
  const Grid *grid = field->terrain->grid;
  return (TimeCell){cell_map(grid->domain, cell), field->kinds[cell],
                    field->values + (size_t)cell * grid->tables.nodes};
}

/* The time that goes with the value `u` at a reference point of a cell. */
double time_cell_time(const TimeField *field, const TimeCell *cell, Point reference, double u);

/* In a smooth cell. */
TimeAndSlope time_cell_polynomial(const TimeField *field, const TimeCell *cell, Point reference);

/* Of the plane through the values at the corners of a subcell. */
Point subcell_gradient(const LatticeTables *tables, const CellMap *map, int subcell,
                       const double *values);

/* Gives a point's share of each corner of a subcell; one is negative if it lies outside. */
void subcell_shares(const LatticeTables *tables, int subcell, Point reference, double shares[3]);

/* The subcell that a reference point lies in, or nearest to. */
int subcell_holding(const LatticeTables *tables, Point reference);

/* No time in a cell of this kind is earlier. */
static inline double time_field_floor(const TimeField *field, CellKind kind) {
  return kind.smooth && kind.origin != NO_ORIGIN ? field->origins[kind.origin].time : 0;
}

/* At a point of an owned cell. The time is infinite, and the gradient NAN, where no front comes. */
TimeAndSlope time_field_evaluate(const TimeField *field, LocalIndex cell, Point reference);

/* The times at the nodes of an owned cell, below that of a region inside its edge. */
void time_field_at_nodes(const TimeField *field, LocalIndex cell, double *times);

/* The same, with times that go on falling inside a region in every cell, so that a level set or a
 * path finds its edge between the nodes. */
void time_field_extended(const TimeField *field, LocalIndex cell, double *times);

#endif
