/* The spatial discretisation of a case, phi_t = L(phi, t): an engine, with the limiter, obstacle,
 * safeguard and narrow band that the case asks for. Each of them gets its settings from here. */
#ifndef HJDG_OPERATOR_OPERATOR_H
#define HJDG_OPERATOR_OPERATOR_H

#include "scheme/engine.h"

typedef struct Operator Operator;
struct Level;

/* What a case needs, known before the mesh is refined or distributed. */
typedef struct {
  int modes, width;      /* as in Space */
  bool single_rank;      /* every cell must belong to rank 0 */
  double bytes_per_cell; /* of the operator and the stepper's states, without the domain */
} OperatorNeeds;

/* Refuses, by name, a combination of settings that is not supported. */
Status operator_check(const Case *problem, Shape shape, OperatorNeeds *needs);

/* Collective. Makes what holds on any mesh: it compiles the kernel or takes it from the cache, and
 * tries H and the initial data on this first mesh. Later meshes must take its place in `domain`. */
Status operator_create(Pool *pool, const Case *problem, const Domain *domain, const Fields *fields,
                       Operator **created);

/* Collective. Lays the operator out on the present mesh. It must not be used between the clearing
 * of `mesh_pool` and the next call. Adds phi and its parts' fields to `cell_fields`. */
Status operator_attach(Pool *mesh_pool, Operator *op, CellFields *cell_fields);

Discretisation operator_discretisation(const Operator *op);
const Space *operator_space(const Operator *op);
Stability operator_stability(const Operator *op);

/* The solution. The address of its values changes with the mesh. */
const CellArray *operator_phi(const Operator *op);

/* Whether H is compiled into the kernel, rather than interpreted. */
bool operator_is_compiled(const Operator *op);

/* The parts that work between the steps. Each is NULL if the case has none. */
struct Safeguard *operator_safeguard(const Operator *op);
struct Band *operator_band(const Operator *op);
struct Tiled *operator_tiled(const Operator *op);
struct FengLewis *operator_feng_lewis(const Operator *op);

/* Only of a scheme that runs on the SIMD kernel. */
const struct Traits *operator_traits(const Operator *op);
const struct Boundary *operator_boundary(const Operator *op);

/* Collective. Fills phi from the initial data. */
Status operator_start(Operator *op);

/* The blocks of the state that a step may change: all of them without a narrow band. Until the band
 * has moved they are those of the step just taken, and then those of the next. */
BlockList operator_active_blocks(const Operator *op);

/* Whether a stage may leave cells of its output unwritten. */
bool operator_freezes_cells(const Operator *op);

/* Confines the following steps to the cells of one level. */
void operator_select(Operator *op, const struct Level *level);

/* The functions of one step, in the order of their use. All but the first are collective. */

void operator_set_scales(Operator *op, Scales scales);

/* One Runge-Kutta stage. If there is a limiter, operator_limit must follow. */
Status operator_stage(Operator *op, const Stage *stage);
bool operator_has_limiter(const Operator *op);
Status operator_limit(Operator *op, double *state);

/* Applies the case's modified projection and obstacle at `time`, if it has them. */
Status operator_constrain(Operator *op, double time, double *state);

/* The largest measures on any rank since the last call. */
void operator_collect(Operator *op, double largest[MEASURES]);

#endif
