/* Phi and its slope at a few points of each face, and the error that their jumps betray. */
#ifndef HJDG_ADAPT_TRACES_H
#define HJDG_ADAPT_TRACES_H

#include "space/space.h"

enum { TRACE_FACES = 3, TRACE_POINTS = 2 };

typedef struct {
  double value[TRACE_FACES][TRACE_POINTS];
  double slope[TRACE_FACES][TRACE_POINTS]; /* outward */
} Traces;

typedef struct {
  double value;
  Point slope;
} ValueAndSlope;

typedef struct {
  ValueAndSlope (*at)(const void *context, LocalIndex cell, Point reference);
  const void *context;
} PointFunction;

/* The value and the reference gradient at each point, and then the mean reference gradient. */
enum { TRACE_ROWS = 3 * TRACE_FACES * TRACE_POINTS + 2 };

typedef struct {
  int modes, degree;
  double of_mode[MAX_MODES][TRACE_ROWS];
} TraceTable;

Status trace_table_create(const Basis *basis, TraceTable *table);

/* Fills in the traces of an owned cell, and returns its mean gradient. */
Point traces_in_cell(const TraceTable *table, const Space *space, const double *state,
                     LocalIndex cell, Traces *traces);

/* The same for a solution that is no polynomial. A slope may be NAN, where it is not known. */
Point traces_of_function(PointFunction function, const Domain *domain, LocalIndex cell,
                         Traces *traces);

/* What one face says of the mean error in a cell of this size. */
double error_at_face(const TraceTable *table, const Traces *own, int face, const Traces *other,
                     int other_face, double size);

#endif
