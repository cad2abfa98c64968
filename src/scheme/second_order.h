/* What equations with second derivatives allow, and their constants in 2D. */
#ifndef HJDG_SCHEME_SECOND_ORDER_H
#define HJDG_SCHEME_SECOND_ORDER_H

#include "scheme/scheme.h"

/* Refuses what such an equation cannot be solved with, and their keys on any other equation. On an
 * interval, replaces `scheme` by that of Feng and Lewis. */
Status second_order_adapt(const Case *problem, Shape shape, const Scheme **scheme);

HessianConstants hessian_constants(Shape shape, int degree);

#endif
