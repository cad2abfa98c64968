/* Evaluates formulas of x, y, t and the fields at points of the mesh. */
#ifndef HJDG_SCHEME_SAMPLER_H
#define HJDG_SCHEME_SAMPLER_H

#include "expr/program.h"
#include "scheme/fields.h"

typedef struct Sampler Sampler;

Status sampler_create(Pool *pool, const Case *problem, const Fields *fields, ExprList formulas,
                      Sampler **sampler);

/* Fills `values[formula * count + point]`. `regions` holds the label of each point's cell. */
void sampler_run(Sampler *sampler, double time, size_t count, const Point *points,
                 const Label *regions, double *values);

/* The same, at the images in one cell of `count` reference points. */
void sampler_run_in_cell(Sampler *sampler, double time, const Domain *domain, LocalIndex cell,
                         size_t count, const Point *reference, double *values);

#endif
