/* Arrival times over the mesh: those of the march, and polynomials where they are smooth. */
#ifndef HJDG_ARRIVAL_TIME_FIELD_H
#define HJDG_ARRIVAL_TIME_FIELD_H

#include "arrival/march/huygens.h"
#include "lattice/reference.h"
#include "space/space.h"

/* A cell's values are at the nodes of its lattice. Unless it is smooth they are times, infinite
 * where no front comes. In a smooth cell they give a polynomial u:
 * - if `origin` is a point, the time is its own plus u times the cone from `apex`;
 * - if it is a region, the cell holds its edge, and u goes on below its time inside;
 * - otherwise u is the time. */
typedef struct {
  Point apex; /* the point, or its image beyond a periodic side */
  int32_t origin;
  bool smooth;
} CellKind;

typedef struct {
  Mosaic *mosaic;
  const Domain *domain;
  const Origin *origins;
  Basis basis; /* of degree 1 or more, and with a mode for each node of a cell */
  LatticeTables tables;
  Inflows inflows;
  Wave *wave;         /* room to evaluate them in */
  Metric *at_origins; /* the medium at those that are points */
  double *values;     /* [cell][node] */
  CellKind *kinds;
} TimeField;

static inline Basis time_field_basis(Shape shape, int degree) {
  return basis_create(shape, degree > 0 ? degree : 1, shape == SHAPE_RECTANGLE);
}

/* Without any time yet, and without the wave, which needs the seeds. */
Status time_field_create(Pool *pool, Mosaic *mosaic, int degree, TimeField *field);

/* For the space of its probes. */
OpenPart time_field_open_part(const TimeField *field);

typedef struct {
  double time;
  Point gradient;
} TimeAndSlope;

static inline bool time_field_is_point(const TimeField *field, int origin) {
  return origin != NO_ORIGIN && !field->origins[origin].region;
}

/* The travel time over a step from a point, if the medium were everywhere as it is there. It has
 * the singularity of the true time, so their ratio is smooth (Fomel, Luo and Zhao 2009). */
static inline TimeAndSlope time_field_cone(const TimeField *field, int origin, Point step) {
  if (point_dot(step, step) == 0) return (TimeAndSlope){0};
  const Point slowness = metric_slowness(field->at_origins + origin, step);
  return (TimeAndSlope){point_dot(slowness, step), slowness};
}

/* The march's times at points of an owned cell, which are relative to its first corner. */
void time_field_marched(const TimeField *field, LocalIndex cell, int count, const Point *points,
                        double *times);

/* Gives the cells that are not smooth the march's times, and the region whose edge they hold. */
void time_field_complete(TimeField *field);

/* The region that starts a front in a cell, or NO_ORIGIN. */
int time_field_region(const TimeField *field, LocalIndex cell);

/* A region's formula at the nodes of an owned cell, with round-off taken for zero. */
void time_field_sample_region(const TimeField *field, int origin, LocalIndex cell, double *levels);

/* In a smooth cell. */
TimeAndSlope time_field_polynomial(const TimeField *field, LocalIndex cell, Point reference);

/* No time in a cell of this kind is earlier. */
static inline double time_field_floor(const TimeField *field, CellKind kind) {
  return kind.smooth && kind.origin != NO_ORIGIN ? field->origins[kind.origin].time : 0;
}

/* At a point of an owned cell. The time is infinite, and the gradient NAN, where no front comes. */
TimeAndSlope time_field_evaluate(const TimeField *field, LocalIndex cell, Point reference);

/* The times at the nodes of an owned cell, below that of a region inside its edge. */
void time_field_at_nodes(const TimeField *field, LocalIndex cell, double *times);

/* The same, with times that go on falling inside a region in every cell, so that a level set finds
 * its edge between the nodes. */
void time_field_extended(const TimeField *field, LocalIndex cell, double *times);

#endif
