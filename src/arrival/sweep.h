/* The high-order pass: visits each cell once, after those that the monotone times put upwind of it
 * (the idea of Li, Shu, Zhang and Zhao 2008, with one sweep in the order of causality). */
#ifndef HJDG_ARRIVAL_SWEEP_H
#define HJDG_ARRIVAL_SWEEP_H

#include "arrival/time_field.h"

/* Collective. Takes a field that has been seeded and marched. */
Status sweep_raise(TimeField *field);

#endif
