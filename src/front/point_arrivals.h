/* The first time at which phi <= 0 at each of a list of points. */
#ifndef HJDG_FRONT_POINT_ARRIVALS_H
#define HJDG_FRONT_POINT_ARRIVALS_H

#include "front/lagrange.h"
#include "front/time_history.h"
#include "output/probes.h"
#include "space/step.h"

/* Only the rank that answers for a point knows its time and history; the others hold zeros. */
typedef struct {
  Probes probes;
  double *times; /* NAN until the front arrives */
  TimeHistory *histories;
  int waiting_count, *waiting; /* this rank's points that it has not reached */
  TimeHistory *marked;         /* with local steps, their histories as the step began */
  Point *reference;            /* in each point's cell */
  double *basis;               /* [point][mode] */
} PointArrivals;

/* Not collective. Starts to watch points, none of them outside, from the state at `time`. */
Status point_arrivals_create(Pool *pool, const Lagrange *lagrange, const CellArray *phi,
                             double time, Probes probes, PointArrivals *points);

/* Not collective. */
void point_arrivals_observe(PointArrivals *points, const CellArray *phi, double time);

/* Instead of that, with local steps. An undo returns to the last mark. */
void point_arrivals_mark(PointArrivals *points);
void point_arrivals_observe_substep(PointArrivals *points, const Step *substep);
void point_arrivals_undo(PointArrivals *points);

enum { POINT_RECORD = 1 + sizeof(TimeHistory) / sizeof(double) };

/* Collective. Gives every rank `records[point][POINT_RECORD]`, each starting with the time. */
void point_arrivals_save(const PointArrivals *points, double *records);

/* Not collective. */
void point_arrivals_restore(PointArrivals *points, const double *records);

#endif
