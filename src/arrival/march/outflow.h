/* The times that a fragment sends across one of its sides: those that are earlier than what has
 * come in there. They are sampled where the rays from the ends of the emitters land, and then
 * between until pieces fit them. So a shadow's edge, and the kink where fronts meet, get knots of
 * their own.
 */
#ifndef HJDG_ARRIVAL_MARCH_OUTFLOW_H
#define HJDG_ARRIVAL_MARCH_OUTFLOW_H

#include "arrival/march/huygens.h"

typedef struct Outflow Outflow;

Status outflow_create(Pool *pool, const Wave *wave, Outflow **created);

/* Of the wave as it is loaded, in the direction of the side's twin, and valid until the next call.
 * It is empty unless some time is earlier than in `before`. A gain counts from the share
 * `least_gain` of the error that a piece may have. */
Profile outflow_find(Outflow *outflow, int side, Profile before, double least_gain);

#endif
