/* What equations with second derivatives allow. */
#ifndef HJDG_OPERATOR_SECOND_ORDER_H
#define HJDG_OPERATOR_SECOND_ORDER_H

#include "operator/schemes.h"

/* Refuses what such an equation cannot be solved with, and their keys on any other equation. On an
 * interval, replaces `scheme` by that of Feng and Lewis. */
Status second_order_adapt(const Case *problem, Shape shape, const Scheme **scheme);

#endif
