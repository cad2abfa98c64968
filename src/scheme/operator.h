/* The spatial discretisation of a case: phi_t = L(phi, t). */
#ifndef HJDG_SCHEME_OPERATOR_H
#define HJDG_SCHEME_OPERATOR_H

#include "scheme/fields.h"
#include "scheme/space.h"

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

const Space *operator_space(const Operator *op);

/* Whether H is compiled into the kernel, rather than interpreted. */
bool operator_is_compiled(const Operator *op);

/* Collective. Fills `state` from the initial data. */
Status operator_start(Operator *op, double *state);

/* This rank's seconds so far. */
typedef struct {
  double cells, faces, halo_wait, reductions;
} OperatorTimes;

OperatorTimes operator_times(const Operator *op);

#endif
