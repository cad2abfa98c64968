/* What is done between two steps, as one ordered list. The stepper knows no action by name. */
#ifndef HJDG_STEPPER_ACTIONS_H
#define HJDG_STEPPER_ACTIONS_H

#include "scheme/constants.h"
#include "scheme/discretisation.h"
#include "space/cell_list.h"

/* With the cell fields, all that the next step depends on. The same on every rank. */
typedef struct {
  double time;
  double last_step, next_step; /* next_step is for all cells, and before any shortening */
  int64_t steps, rejected_steps, rhs_evaluations;
  Scales scales;
  double bound;        /* what |phi| cannot exceed by now, in the exact solution */
  double longest_step; /* finite only after a slow start */
  double horizon;      /* the time up to which the data are known to change slowly */

  /* With local steps. */
  int64_t saved_steps; /* how many more `steps` one step for all would have taken */
  uint64_t slack;      /* of the levels; see stepper/subdivision.h */
} Progress;

/* An accepted step, as the actions see it. At the start of a run it has no length. */
typedef struct {
  Step step;             /* actions may change `step.after` */
  Progress *progress;    /* already counts this step */
  const double *largest; /* its measures */
  double overreach;      /* its length over the longest stable one; 0 if that is not known */
  double stretch;        /* with local steps, a step is up to so many times `next_step`; else 1 */
  bool in_substeps;      /* they have been through the safeguard and `after_substep` */
  bool landed;           /* it ends on the time that was asked for */
  bool crossed_cell;     /* a front may have, since this was last set; so at the start */

  /* For an action to set, on every rank alike. */
  bool hides_instability; /* so the user must be told of any overreach above 1 */
  bool stop;              /* ends the advance */
  bool replaces_start;    /* phi is no longer what was measured */
  bool opens_band;        /* the next step may start a front anywhere */
  double advection;       /* limits the next step, as MEASURE_ADVECTION would */

  CellList held; /* likewise, of this rank: cells with a front that may be too small to show */
} StepEvent;

/* Actions run by phase, and within one in the order in which they were added. */
typedef enum {
  PHASE_CORRECT, /* completes the step, as the safeguard does */
  PHASE_EDIT,    /* changes phi from outside the equation */
  PHASE_OBSERVE, /* reads the finished step */
  PHASE_PREPARE  /* gets ready for the next, as the narrow band does */
} ActionPhase;

/* Every hook is optional, and the first four are collective. */
typedef struct {
  ActionPhase phase;
  void *context;                                    /* must outlive the mesh */
  Status (*start)(void *context, StepEvent *event); /* on the initial data, once measured */
  Status (*after_step)(void *context, StepEvent *event);
  Status (*restore)(void *context); /* once a checkpoint or a rebuild has filled the cell fields */
  double (*next_stop)(void *context, double time); /* no step from `time` may go beyond it */

  /* With local steps. `after_substep` is collective, and `changed` lists the cells that keep the
   * result. An edit must also cover the margin, as the operator's active blocks do. A step may
   * still be rejected after its substeps have been seen; `undo` then forgets all since `mark`. */
  void (*mark)(void *context);
  Status (*after_substep)(void *context, const Step *substep);
  void (*undo)(void *context);
} Action;

enum { MAX_ACTIONS = 16 };

/* Zeroed, it is empty. */
typedef struct {
  int count;
  Action items[MAX_ACTIONS];
} Actions;

Status actions_add(Actions *actions, Action action);

/* Each runs one hook of every action, up to the first that fails. */
Status actions_start(const Actions *actions, StepEvent *event);
Status actions_after_step(const Actions *actions, StepEvent *event);
Status actions_restore(const Actions *actions);
void actions_mark(const Actions *actions);
Status actions_after_substep(const Actions *actions, const Step *substep);
void actions_undo(const Actions *actions);

/* The earliest of them, or infinity. */
double actions_next_stop(const Actions *actions, double time);

#endif
