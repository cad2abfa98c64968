/* The monotone step takes H as constant in each subcell. Where the speed varies within one, the
 * time to cross it goes by the mean slowness, which the value at its centre can understate by far.
 */
#ifndef HJDG_SCHEME_SUBCELL_SPEEDS_H
#define HJDG_SCHEME_SUBCELL_SPEEDS_H

#include "scheme/safeguard/node_table.h"
#include "scheme/safeguard/slowness.h"

/* Gives each such subcell coefficients that have its mean slowness, to a tenth. One that holds any
 * place of zero speed becomes a barrier. */
void choose_subcell_speeds(const Slowness *slowness, const NodeTable *coefficients);

#endif
