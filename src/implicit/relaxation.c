#include "implicit/relaxation.h"

#include "implicit/newton.h"
#include "parallel/agree.h"

#include <math.h>
#include <string.h>

/* The first step is about the longest explicit one. Each success lengthens it by the factor, and
 * each failure shortens it. */
static const double STEP_FACTOR = 3;
enum { LAST_LEVEL = 30, MOST_FAILURES = 30 };
static const double SETTLED_CHANGE = 1e-3; /* in the last step, of the largest phi in any */

typedef struct {
  Line *line;
  double *previous;
  double step;
  Newton newton;
} Relaxation;

static void residual(void *context, const double *state, double *out) {
  const Relaxation *relaxation = context;
  line_take(relaxation->line, state, false);
  line_residual(relaxation->line, out);
  for (size_t i = 0; i < relaxation->line->space->size; i++)
    out[i] += (state[i] - relaxation->previous[i]) / relaxation->step;
}

static Status jacobian(void *context, const double *state, Mat matrix) {
  const Relaxation *relaxation = context;
  line_take(relaxation->line, state, true);
  TRY(line_jacobian(relaxation->line, 1, matrix));
  TRY_FROM_PETSC(MatShift(matrix, 1 / relaxation->step));
  return STATUS_OK;
}

Status relaxation_run(Line *line, double *state, bool *settled) {
  SCRATCH(scratch);
  const size_t size = line->space->size;
  Relaxation *relaxation;
  ALLOCATE(&scratch, relaxation, 1);
  *relaxation =
      (Relaxation){.line = line,
                   .step = 1 / line_stiffness(line, 0, 1),
                   .newton = {.residual = residual, .jacobian = jacobian, .context = relaxation}};
  ALLOCATE(&scratch, relaxation->previous, size);
  TRY(line_create_matrix(&scratch, line, PETSC_COMM_SELF, STENCIL_CELLS,
                         &relaxation->newton.matrix));
  TRY(newton_create(&scratch, size, state, &relaxation->newton));
  double largest = 0, change = INFINITY;
  for (int successes = 0, failures = 0;
       successes - failures < LAST_LEVEL && failures < MOST_FAILURES;) {
    bool solved;
    memcpy(relaxation->previous, state, size * sizeof *state);
    TRY(newton_solve(&relaxation->newton, &solved));
    if (solved) {
      change = 0;
      for (size_t i = 0; i < size; i++) {
        change = fmax(change, fabs(state[i] - relaxation->previous[i]));
        largest = fmax(largest, fabs(state[i]));
      }
    } else {
      memcpy(state, relaxation->previous, size * sizeof *state);
    }
    relaxation->step *= solved ? STEP_FACTOR : 1 / STEP_FACTOR;
    successes += solved;
    failures += !solved;
  }
  *settled = change <= SETTLED_CHANGE * largest;
  return STATUS_OK;
}
