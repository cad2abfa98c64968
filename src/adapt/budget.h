/* Shares the tolerance out among the cells: each may bring the same part of the mean error. */
#ifndef HJDG_ADAPT_BUDGET_H
#define HJDG_ADAPT_BUDGET_H

#include "adapt/indicator.h"

/* How a cell's part of the error falls under refinement. */
typedef enum {
  ERROR_SMOOTH,  /* with the order of the scheme */
  ERROR_KINK,    /* first order, in a strip that narrows */
  ERROR_LASTING, /* first order, all along the way of the characteristics that leave the cell */
  ERROR_KINDS
} ErrorKind;

/* The bisections that a cell may lose at once, unless it has no error or waits. */
enum { MOST_JOINS = 2 };

typedef struct {
  float share; /* the base-2 logarithm of its part of the mean error; -INFINITY for none */
  float fan;   /* that of the mean error in a fan that opens from it, times the fan's extent */
  ErrorKind kind;
} Charge;

typedef struct {
  const Domain *domain;
  const Indicator *indicators;
  const bool *counted; /* by cell: the error is measured along the front in these; NULL: all over */
  int degree;
  double horizon;   /* for how long errors travel */
  double time_left; /* of that */
} Accounts;

typedef struct {
  Charge *charges; /* by cell */

  /* Parts of the mean error. */
  double present; /* what the cells show now */
  double lasting; /* what rough cells would send downstream, if they went on until the horizon */
  double fan;     /* the most that any one cell sends into a fan */

  /* By kind: by how many powers of 2 a bisection lowers the part of one cell, and of all. */
  double cell_gain[ERROR_KINDS], total_gain[ERROR_KINDS];
} Budget;

/* Collective, as are the next two. No result depends on the partition. */
Status budget_create(Pool *pool, Accounts accounts, Budget *budget);

/* The share that no cell may exceed, for the mean error to become `tolerance`. */
double budget_threshold(const Budget *budget, const Domain *domain, double tolerance);

/* The thinnest cells set the step. This is the greatest height, as in Indicator, at which all
 * refinement can stop, if that may add `allowance` to the mean error. A cell would not take more
 * than its `timely` bisections anyway. */
float budget_height(const Budget *budget, const Domain *domain, const Indicator *indicators,
                    const int8_t *timely, double threshold, double allowance);

/* The bisections that a cell may lose if its share is `slack` below the threshold. Coarsening
 * raises an error at most as it does a smooth one. Not collective. */
int budget_joins(const Budget *budget, double slack);

/* How many bisections bring a cell under the threshold; may be negative, or fractional. */
static inline double budget_bisections(const Budget *budget, LocalIndex cell, double threshold) {
  const Charge *charge = budget->charges + cell;
  return (charge->share - threshold) / budget->cell_gain[charge->kind];
}

#endif
