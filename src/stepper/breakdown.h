/* Tells the user when, where and why a solution broke down. */
#ifndef HJDG_STEPPER_BREAKDOWN_H
#define HJDG_STEPPER_BREAKDOWN_H

#include "stepper/control.h"

/* Collective. Returns STATUS_BREAKDOWN, naming the cell in which `state` is worst. */
Status report_breakdown(const Control *control, Verdict verdict, double time, const Space *space,
                        const double *state);

/* Collective. A step measures the states that it starts from; this judges one that is to be shown.
 */
Status check_for_growth(const Control *control, const Progress *progress, const Space *space,
                        const double *state);

/* Collective. Returns STATUS_BREAKDOWN, naming the cell in which H is furthest from elliptic. */
Status report_not_elliptic(const Control *control, Discretisation on, double time);

#endif
