/* `solve: arrival`: the arrival times of a moving front in one pass, without time steps. All
 * functions that take a pool are collective. */
#ifndef HJDG_SOLVER_ONE_PASS_H
#define HJDG_SOLVER_ONE_PASS_H

#include "arrival/paths/self_check.h"
#include "hjdg.h"
#include "output/probes.h"
#include "solver/scene.h"

typedef struct OnePass {
  const Case *problem;
  Space space; /* of the snapshots */
  Scene scene;
  Probes stop_point;
  Quantities quantities; /* `arrival` first */

  /* Once solved. */
  double horizon; /* the end of the run, or else the latest arrival; later times are not shown */
  bool cut_off;   /* by `end_time` or `stop` */
  bool misses_stop;
  hjdg_ending ending;
  double troubled_share;  /* of the cells that a front crosses: those that are not of high order */
  double estimated_error; /* with `adapt` */
  SelfCheck checked;
  double seconds, check_seconds; /* the second is a part of the first */
} OnePass;

/* Refuses by name what the pass cannot do. Gives the memory that it takes, besides the domain. */
Status one_pass_check(const Case *problem, Shape shape, double *bytes_per_cell);

/* Finds every fault of the case. The arguments must outlive the result. */
Status one_pass_create(Pool *pool, const Case *problem, const Domain *domain, const Fields *fields,
                       double tolerance, OnePass **created);

/* Collective. */
Status one_pass_solve(OnePass *pass);

/* Collective. Tells the user what the solution lacks. */
void one_pass_explain(const OnePass *pass);

#endif
