/* Whether the characteristics around a cell converge or spread, and so what becomes of its error.
 */
#ifndef HJDG_ADAPT_KINKS_H
#define HJDG_ADAPT_KINKS_H

#include "adapt/indicator.h"

/* H at one gradient. */
typedef struct {
  Point gradient, velocity;
  double h;
} Flow;

/* Of a cell and its neighbours, the two whose gradients differ most. If there is a kink, they lie
 * on its two sides. */
typedef struct {
  const Flow *flow[2];   /* each at its own centre */
  const Flow *frozen[2]; /* both at the centre of the cell */
  Point way;             /* from the centre of the first to that of the second */
} Pair;

/* Completes an indicator that has its geometry, and the error that the jumps show. */
void judge_flow(const Pair *pair, int degree, HamiltonianKind kind, bool troubled, Indicator *cell);

/* Corrects that for a cell in which an obstacle ends, somewhere between two nodes. */
void judge_cut(const Flow *flow, int degree, Indicator *cell);

/* Collective. The ripples beside a kink converge and diverge at random, but all end in it: this
 * gives them its closing speed, and the life that follows. */
Status spread_kinks(const Domain *domain, Indicator *indicators);

/* Unlike fmin and fmax, these are inlined. */
static inline double smaller(double a, double b) { return a < b ? a : b; }
static inline double larger(double a, double b) { return a > b ? a : b; }

#endif
