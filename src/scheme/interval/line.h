/* A second-order equation on an interval, as Feng and Lewis discretise it:
 *   residual = (the projection of H(pxx, slope, phi)) + moment * PART_MOMENT.
 * One rank holds every cell, and a state is laid out [cell][mode]. Nothing here communicates. */
#ifndef HJDG_SCHEME_LINE_H
#define HJDG_SCHEME_LINE_H

#include "element/element.h"
#include "expr/program.h"
#include "scheme/boundary.h"
#include "scheme/interval/stencil.h"

#include <petscmat.h>

enum { LINE_ARGUMENTS = PART_MOMENT }; /* the parts that H depends on */

typedef struct {
  const Equation *equation;
  const Space *space;
  LocalIndex cells;
  int modes, points; /* per cell */
  size_t all_points;
  Matrix to_points, from_points;
  Stencil *stencils;

  Boundary *boundary;
  LocalIndex wall_cell[ENDS];
  bool has_datum[ENDS];
  double data[ENDS];
  bool warned;

  Program value_program, full_program; /* H alone, and H with its derivatives */
  double **inputs; /* over all points: the arguments, then the terms in the place alone */

  double given_moment; /* NAN: automatic */
  double time, moment;
  Parts *parts;                       /* by cell */
  double *value, *by[LINE_ARGUMENTS]; /* H and its derivatives, over all points */
  double *residual;                   /* room for one, for the caller */
} Line;

Status line_create(Pool *pool, Discretisation on, double moment, Line *line);

/* Sets the time and the boundary data. Returns what boundary_update does. */
double line_set_time(Line *line, double time);

/* Fills the parts. */
void line_differentiate(Line *line, const double *state);

/* Fills `value`, and `by` if asked, from the parts. */
void line_evaluate(Line *line, bool with_derivatives);

/* Both of the above. */
void line_take(Line *line, const double *state, bool with_derivatives);

/* From `value` and the parts. */
void line_residual(const Line *line, double *residual);

/* The projection of `by[part]` times each mode: the derivative of the residual by that part,
 * as block[column][row]. */
void line_sensitivity(const Line *line, LocalIndex cell, Part part,
                      double block[LINE_MODES][LINE_MODES]);

/* An empty matrix with a block row for each cell, and room for `width` blocks in it. */
Status line_create_matrix(Pool *pool, const Line *line, MPI_Comm comm, int width, Mat *matrix);

/* `factor` times the derivative of the residual by the state, from `by`. Collective on `matrix`. */
Status line_jacobian(const Line *line, double factor, Mat matrix);

/* What the derivatives of H come to in one cell. */
typedef struct {
  double forward, backward; /* the largest -dH/dpxx and +dH/dpxx, or 0 */
  double speed, reaction;
} Response;

Response line_response(const Line *line, LocalIndex cell);

/* Gives a notice, once, if the flow meets a wall's datum in a layer that the cell there is too long
 * for. The central slope is unstable then. From `by`. */
void line_warn_of_layers(Line *line);

/* The least moment that keeps the scheme monotone in its derivatives, from `by`. */
double line_automatic_moment(const Line *line);

/* The largest eigenvalue, in size, of the second-order terms on cells like this one. */
double line_stiffness(const Line *line, LocalIndex cell, double diffusivity);

#endif
