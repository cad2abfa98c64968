/* What the output files show: named values at points of a cell, and named numbers. */
#ifndef HJDG_OUTPUT_QUANTITY_H
#define HJDG_OUTPUT_QUANTITY_H

#include "space/cell_fields.h"

/* Points of the reference cell, with the basis evaluated at them. */
typedef struct {
  int count, modes;
  const Point *reference;
  double *basis; /* [point][mode] */
} CellPoints;

/* `reference` must outlive the result. */
Status cell_points_create(Pool *pool, const Basis *basis, int count, const Point *reference,
                          CellPoints *points);

/* The equally spaced nodes of a cell, corners and edges included, in the order that VTK gives to
 * a Lagrange cell. `order` is at least 1. */
Status cell_points_lattice(Pool *pool, const Basis *basis, int order, CellPoints *points);

/* A function on the mesh: a point array of the VTU files and a column of the probes. */
typedef struct {
  const char *name; /* needs no quoting in XML or CSV */
  void (*evaluate)(const void *context, LocalIndex cell, const CellPoints *points, double *values);
  const void *context;
  const double *at_probes; /* if not NULL, stands in for `evaluate` at the run's probes */
} Quantity;

enum { MAX_QUANTITIES = 4 };

typedef struct {
  int count;
  Quantity items[MAX_QUANTITIES];
} Quantities;

/* The values of the polynomial whose modes `array` holds. */
void cell_array_evaluate(const CellArray *array, LocalIndex cell, const CellPoints *points,
                         double *values);

/* That polynomial. `array` must outlive the result. */
Quantity quantity_of_array(const CellArray *array);

/* Collective. A hash of the array's bits that does not depend on the partition. */
uint64_t cell_array_checksum(const CellArray *array);

enum { MAX_MEASURES = 16 };

/* Named numbers: one row of a table. */
typedef struct {
  int count;
  const char *name[MAX_MEASURES];
  double value[MAX_MEASURES];
  const char *label; /* the user's text for a last column `name`, or NULL */
} Measures;

static inline void measures_add(Measures *measures, const char *name, double value) {
  measures->name[measures->count] = name;
  measures->value[measures->count++] = value;
}

#endif
