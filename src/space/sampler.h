/* Evaluates formulas of x, y, t and the fields at points of the mesh. */
#ifndef HJDG_SPACE_SAMPLER_H
#define HJDG_SPACE_SAMPLER_H

#include "expr/program.h"
#include "space/fields.h"

typedef struct Sampler Sampler;

Status sampler_create(Pool *pool, const Fields *fields, ExprList formulas, Sampler **created);

/* Fills `values[formula * count + point]`. `regions` holds the label of each point's cell. */
void sampler_run(Sampler *sampler, double time, size_t count, const Point *points,
                 const Label *regions, double *values);

/* px, py and phi at each point, by their Variable. One that no formula uses may be NULL. */
typedef struct {
  const double *of[VARIABLE_PHI + 1];
} SolutionValues;

/* The same, for formulas that also use the solution. */
void sampler_run_on_solution(Sampler *sampler, double time, size_t count, const Point *points,
                             const Label *regions, SolutionValues solution, double *values);

/* As sampler_run, at the images in one cell of `count` reference points. */
void sampler_run_in_cell(Sampler *sampler, double time, const Domain *domain, LocalIndex cell,
                         size_t count, const Point *reference, double *values);

#endif
