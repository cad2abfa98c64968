/* A PETSc TS type whose stages are single sweeps of the kernel, with the update fused in.
 * Unlike TSSSP it can limit after every stage. */
#ifndef HJDG_STEPPER_FUSED_TS_H
#define HJDG_STEPPER_FUSED_TS_H

#include "operator/operator.h"
#include "stepper/methods.h"

#include <petscts.h>

#define FUSED_TS_TYPE "hjdg"

typedef struct {
  Operator *op;
  const Method *method;
  bool measure_every_stage; /* rather than the first and the last */
  double *start;            /* each step leaves here the state that it began from */
  double *work, *saved;     /* `saved` is touched only by methods that need it */

  /* Unless NULL, this takes each step instead, in substeps, and keeps its own status. */
  void (*step_locally)(void *owner);
  void *owner;
} FusedContext;

/* Collective. One step of the operator's active cells. */
Status fused_take_stages(const FusedContext *context, double time, double step, double *solution);

PetscErrorCode fused_ts_register(void);

/* For a TS of this type. `context` must outlive it. */
void fused_ts_attach(TS ts, FusedContext *context);

#endif
