/* The spatial discretisation of a case: phi_t = L(phi, t). */
#ifndef HJDG_SCHEME_OPERATOR_H
#define HJDG_SCHEME_OPERATOR_H

#include "kernel/job.h"
#include "space/fields.h"
#include "space/space.h"

typedef struct Operator Operator;

typedef struct {
  const Case *problem;
  const Domain *domain;
  const Fields *fields;
} OperatorSpec;

/* What a case needs, known before the mesh is refined or distributed. */
typedef struct {
  int modes, width;      /* as in Space */
  bool single_rank;      /* every cell must belong to rank 0 */
  double bytes_per_cell; /* of the operator and the stepper's states, without the domain */
} OperatorNeeds;

/* Refuses, by name, a combination of settings that is not supported. */
Status operator_check(const Case *problem, Shape shape, OperatorNeeds *needs);

/* Collective. Compiles the kernel or takes it from the cache. What `spec` points to must outlive
 * the operator. */
Status operator_create(Pool *pool, OperatorSpec spec, Operator **op);

OperatorSpec operator_spec(const Operator *op);
const Space *operator_space(const Operator *op);

/* Whether H is compiled into the kernel, rather than interpreted. */
bool operator_is_compiled(const Operator *op);

/* Collective. Fills `state` from the initial data. */
Status operator_start(Operator *op, double *state);

/* Collective. Applies the case's modified projection and obstacle at `time`, if it has them. */
Status operator_constrain(Operator *op, double time, double *state);

/* The safeguard of a stabilised run, or NULL. */
struct Safeguard *operator_safeguard(const Operator *op);

typedef struct {
  LocalIndex count;
  const LocalIndex *items; /* in increasing order */
  const LaneSet *live;     /* [block of the state]: its cells that may change */
} BlockList;

/* The blocks of the state that a step may change: all of them without a narrow band. In a step's
 * hook they are those of the step just taken, and at other times those of the next. */
BlockList operator_active_blocks(const Operator *op);

/* What the next step needs besides the state, so that a checkpoint must hold it: arrays over the
 * cells. */
enum { MOST_KEPT_ARRAYS = 3 };
typedef struct {
  int count;
  Space space[MOST_KEPT_ARRAYS];
  const char *name[MOST_KEPT_ARRAYS];
  double *values[MOST_KEPT_ARRAYS];
} Kept;

const Kept *operator_kept(const Operator *op);

/* Collective. One Runge-Kutta stage. */
Status operator_stage(Operator *op, const Stage *stage);

/* Whether every stage must be followed by operator_limit, which is collective. */
bool operator_has_limiter(const Operator *op);
Status operator_limit(Operator *op, double *state);

/* Collective. The largest measures on any rank since the last call. */
void operator_collect(Operator *op, double largest[MEASURES]);

/* Whether H diffuses backwards somewhere, by more than round-off. */
static inline bool diffuses_backwards(const double largest[MEASURES]) {
  return largest[MEASURE_BACKWARD] > 1e-8 * largest[MEASURE_DIFFUSION];
}

/* What L takes from the last step, besides the state. */
enum { SCALE_GRADIENT, SCALE_SPEED_X, SCALE_SPEED_Y, SCALES };
void operator_set_scales(Operator *op, const double scales[SCALES]);

/* Each owned cell's MEASURE_BACKWARD since the scales were set, for a second-order equation. */
const double *operator_backward(const Operator *op);

/* What the measures mean for the step. With the three-stage method of order 3 it is stable up to
 * courant / MEASURE_ADVECTION, and the viscous eigenvalues reach -stiffness * MEASURE_VISCOSITY. */
typedef struct {
  double courant, stiffness, lattice_courant;
} Stability;

Stability operator_stability(const Operator *op);

/* This rank's seconds so far. */
typedef struct {
  double cells, faces, halo_wait, reductions;
} OperatorTimes;

OperatorTimes operator_times(const Operator *op);

#endif
