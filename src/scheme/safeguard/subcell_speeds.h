/* The monotone step takes H as constant in each subcell. Where the speed varies within one, the
 * time to cross it goes by the mean slowness, which the value at its centre can understate by far.
 */
#ifndef HJDG_SCHEME_SUBCELL_SPEEDS_H
#define HJDG_SCHEME_SUBCELL_SPEEDS_H

#include "kernel/kernel.h"
#include "scheme/safeguard/node_table.h"

/* Gives each such subcell the coefficients of the place in it whose slowness is nearest to the
 * mean. One that holds any place of zero speed becomes a barrier. */
Status choose_subcell_speeds(Kernel *kernel, const NodeTable *coefficients);

#endif
