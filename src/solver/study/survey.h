/* Tells whether characteristics give the solution of a case up to its end time. */
#ifndef HJDG_SOLVER_SURVEY_H
#define HJDG_SOLVER_SURVEY_H

#include "solver/study/rays.h"

/* Collective. Sets `*objection` to why they do not, or to NULL and makes the tracer. They are tried
 * from every cell and edge of the mesh. */
Status survey_characteristics(Pool *pool, const Case *problem, const Fields *fields,
                              const Domain *domain, Tracer *tracer, const char **objection);

#endif
