/* Formulas as smooth branches.
 *
 * A switch is an operation that is not smooth: abs, sign, min, max, floor, mod, atan2 or a
 * comparison. It changes branch where its argument passes a whole number, which is 0 unless it is
 * floor or mod. With each switch held on one branch the formulas are smooth, up to a jump and
 * beyond it.
 *
 * A steep exp, tanh, atan, cosh or quotient could hide a whole bell or step between two samples. So
 * they are switches too, though both their branches are one function. */
#ifndef HJDG_ARRIVAL_MOSAIC_BRANCHES_H
#define HJDG_ARRIVAL_MOSAIC_BRANCHES_H

#include "arrival/medium/medium.h"

enum { NO_SWITCH = -1 };

/* Branch n holds where the argument is from n to n + 1. Two-way switches have -1 and 0. */
typedef struct {
  double low, high;
} BranchRange;

typedef struct {
  const Fields *fields;
  Program program;
  Variable variables[VARIABLE_LIMIT];
  double (*inputs)[MEDIUM_BATCH];
  int switch_count;
  int *switches;        /* their instructions, rising */
  BranchRange *allowed; /* [switch]: narrowed by the cuts that led to the polygon in hand */
  int first_of_regions; /* the instruction from which on a set without width counts */
  double *held;         /* [switch]: its branch, or NAN to leave it to the operation */

  /* Where they are evaluated. Points are relative to `origin`. */
  Point origin;
  Label region;
  bool on_interval;
  bool in_one_pixel; /* or in equal ones: `anchor` then stands for all points in such a raster */
  Point anchor;
} Branches;

/* Only the operations of the first `followed` formulas count as switches. */
Status branches_create(Pool *pool, const Fields *fields, ExprList formulas, int followed,
                       Branches *branches);

/* The number of instructions that the first `outputs` formulas need. */
int branches_length(const Branches *branches, int outputs);

bool branches_is_smooth(const Branches *branches, int index);
bool branches_is_equality(const Branches *branches, int index);

/* Of a smooth switch whose argument has this range at the samples: the value beyond which a bell or
 * a step may hide, or NAN if it is not steep. */
double branches_foot(const Branches *branches, int index, double least, double greatest);

/* Takes up to MEDIUM_BATCH points, for the calls that follow. */
void branches_load(Branches *branches, int count, const Point *points);

/* Runs the instructions from `first` to before `end`, with the switches as they are held. */
void branches_run(Branches *branches, int count, int first, int end);

/* Once the instructions before the switch have run. That of a quotient is the logarithm of its
 * divisor. Gives the size of its operands too. */
double branches_argument(const Branches *branches, int index, int count, double *values);

/* Once its instructions have run. */
const double *branches_output(const Branches *branches, int formula);

#endif
