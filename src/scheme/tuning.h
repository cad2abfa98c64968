/* The constants of the stabiliser and of the step, by shape and degree. docs/stabiliser.md says how
 * the former were found; the tables for the latter are in constants.h. */
#ifndef HJDG_SCHEME_TUNING_H
#define HJDG_SCHEME_TUNING_H

#include "scheme/engine.h"

/* Whether the scheme is to run exactly as in its paper. At degree 0 it is monotone, and always
 * does. */
bool runs_as_published(const SchemeSettings *settings);

/* C of the entropy fix, at an ordinary face or at one where H jumps. */
double tuned_penalty(const SchemeSettings *settings, bool at_jump);

/* The factor, at least 1, by which the entropy fix shortens the step. */
double entropy_fix_stiffness(const SchemeSettings *settings, Shape shape);

/* As if the cells stood in a square, and all were as fine as the finest of an adapted mesh. */
double cells_along_side(const Domain *domain);

/* The largest gradient, but no more than the range of phi accounts for. Where phi jumps, as beside
 * a region of zero speed, the gradient grows without bound under refinement, and the stabiliser
 * would no longer see the rest of the domain. */
double typical_gradient(const Domain *domain, const double largest[MEASURES]);

/* `gradient` is the typical one. */
Sensor tuned_sensor(const Domain *domain, int degree, bool nonconvex, double gradient);
Viscosity tuned_viscosity(Shape shape, int degree, bool nonconvex);

Stability tuned_stability(Shape shape, int degree);

HessianConstants hessian_constants(Shape shape, int degree);

#endif
