#include "operator/second_order.h"

#include "scheme/interval/feng_lewis.h"

#include <math.h>
#include <string.h>

static const Scheme FENG_LEWIS = {.name = "ldg",
                                  .engine = &FENG_LEWIS_ENGINE,
                                  .kernel = KERNEL_LDG,
                                  .shapes = ONE_OF(SHAPE_SEGMENT),
                                  .fluxes = ONE_OF(FLUX_LOCAL_LF),
                                  .stabilisers = ONE_OF(STABILISER_AUTO) | ONE_OF(STABILISER_NONE),
                                  .highest_degree = LINE_MAX_DEGREE};

static Status refuse_if(bool refused, const Case *problem, const char *key, const char *reason) {
  if (refused) FAIL(STATUS_INPUT, "%s: %s", case_place(problem, key), reason);
  return STATUS_OK;
}

static Status refuse_interval_keys(const Case *problem) {
  const char *const reason = "this is only for an equation with pxx on an interval; remove the key";
  TRY(refuse_if(case_is_trapezoidal(problem), problem, "time_method",
                "trapezoidal is only for an equation with pxx on an interval; choose auto"));
  TRY(refuse_if(!isnan(problem->moment), problem, "moment", reason));
  return refuse_if(problem->modified_projection, problem, "modified_projection", reason);
}

static Status check_interval(const Case *problem, const Scheme *scheme) {
  TRY(refuse_if(strcmp(scheme->name, FENG_LEWIS.name) != 0, problem, "scheme",
                "on an interval only ldg takes pxx; choose it, or remove the key"));
  TRY(refuse_if(problem->mesh.cells[0] < 2, problem, "mesh.cells",
                "the numerical moment needs a face between two cells; give 2 or more"));
  TRY(refuse_if(problem->degree == 0 && problem->mesh.perturb > 0, problem, "degree",
                "degree 0 has no consistent pxx on unequal cells; choose 1 to 4"));
  TRY(refuse_if(problem->modified_projection && (problem->steady || case_is_trapezoidal(problem)),
                problem, "modified_projection", "this is only for explicit steps; remove the key"));
  TRY(refuse_if(problem->steady && problem->obstacle != EXPR_NONE, problem, "obstacle",
                "a steady case takes none; write the hamiltonian as min(H, phi - obstacle)"));
  return refuse_if(problem->moment < 0 && !problem->steady, problem, "moment",
                   "a negative moment makes every time step unstable; give 0 or more, or auto");
}

static bool is_linear_in_hessian(const Case *problem) {
  for (Variable entry = VARIABLE_PXX; entry <= VARIABLE_PYY; entry++) {
    const Expr slope = expr_derivative(problem->graph, problem->hamiltonian, entry);
    if (slope == EXPR_NONE || expr_variables(problem->graph, slope) & USES_HESSIAN) return false;
  }
  return true;
}

static Status check_plane(const Case *problem, const Scheme *scheme) {
  TRY(refuse_if(strcmp(scheme->name, "ldg") != 0 && strcmp(scheme->name, "roe") != 0, problem,
                "scheme", "this scheme takes no second derivatives; choose ldg or roe"));
  TRY(refuse_if(problem->degree == 0, problem, "degree",
                "degree 0 has no second derivatives in 2D; choose 2 or more"));
  return refuse_if(problem->degree == 1 && !is_linear_in_hessian(problem), problem, "degree",
                   "degree 1 gets second derivatives right only on average, so in 2D it needs an H "
                   "that is linear in them; choose 2 or more");
}

Status second_order_adapt(const Case *problem, Shape shape, const Scheme **scheme) {
  TRY(refuse_if(problem->steady_solver != STEADY_NEWTON && !problem->steady, problem,
                "steady_solver", "this is only for a case with steady: true; remove the key"));
  if (!case_is_second_order(problem)) return refuse_interval_keys(problem);
  TRY(refuse_if(problem->narrow_band, problem, "narrow_band",
                "second derivatives would carry the band's edge to the front; remove the key"));
  TRY(refuse_if(problem->stabiliser != STABILISER_AUTO && problem->stabiliser != STABILISER_NONE,
                problem, "stabiliser",
                "a limiter would spoil the second derivatives; choose auto or none"));
  if (shape != SHAPE_SEGMENT) {
    TRY(refuse_interval_keys(problem));
    return check_plane(problem, *scheme);
  }
  TRY(check_interval(problem, *scheme));
  *scheme = &FENG_LEWIS;
  return STATUS_OK;
}
