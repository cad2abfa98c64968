/* The least and the greatest value that a formula takes on the mesh. */
#ifndef HJDG_SCHEME_EXTREMES_H
#define HJDG_SCHEME_EXTREMES_H

#include "scheme/operator.h"

enum { MINUS_LEAST, GREATEST, EXTREMES };

/* Collective. At t = 0. It finds the tip of a cone too, which lies between any fixed samples. */
Status find_extremes(OperatorSpec spec, Expr formula, double extremes[EXTREMES]);

#endif
