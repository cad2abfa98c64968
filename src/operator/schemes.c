#include "operator/schemes.h"

#include "operator/second_order.h"
#include "scheme/interval/central.h"
#include "scheme/interval/quadratic.h"
#include "scheme/limiter/moment_limiter.h"
#include "scheme/limiter/slope_limiter.h"
#include "scheme/tiled/tiled.h"

#include <stdio.h>
#include <string.h>

#define EVERY_SHAPE (ONE_OF(SHAPE_SEGMENT) | ONE_OF(SHAPE_TRIANGLE) | ONE_OF(SHAPE_RECTANGLE))
#define INTERVAL_FLUXES (ONE_OF(FLUX_GODUNOV) | ONE_OF(FLUX_ENGQUIST_OSHER))
#define EVERY_FLUX (ONE_OF(FLUX_LOCAL_LF) | ONE_OF(FLUX_GLOBAL_LF) | INTERVAL_FLUXES)
#define AUTO_OR_NONE (ONE_OF(STABILISER_AUTO) | ONE_OF(STABILISER_NONE))
#define EVERY_STABILISER (AUTO_OR_NONE | ONE_OF(STABILISER_MINMOD) | ONE_OF(STABILISER_MOMENT))

static const Scheme SCHEMES[] = {
    {.name = "roe",
     .engine = &TILED_ENGINE,
     .kernel = KERNEL_ROE,
     .shapes = EVERY_SHAPE,
     .fluxes = ONE_OF(FLUX_LOCAL_LF),
     .stabilisers = EVERY_STABILISER,
     .lowest_degree = 1,
     .highest_degree = MAX_DEGREE,
     .relative_step = 1},
    {.name = "ldg",
     .engine = &TILED_ENGINE,
     .kernel = KERNEL_LDG,
     .shapes = EVERY_SHAPE,
     .fluxes = EVERY_FLUX,
     .stabilisers = EVERY_STABILISER,
     .lowest_degree = 0,
     .highest_degree = MAX_DEGREE,
     .relative_step = 1},
    {.name = "cheng-shu",
     .engine = &TILED_ENGINE,
     .kernel = KERNEL_CHENG_SHU,
     .shapes = EVERY_SHAPE,
     .fluxes = ONE_OF(FLUX_LOCAL_LF),
     .stabilisers = EVERY_STABILISER,
     .lowest_degree = 1,
     .highest_degree = MAX_DEGREE,
     .relative_step = 0.45}, /* at a standing kink, both cells take the jump */
    {.name = "hu-shu",
     .engine = &TILED_ENGINE,
     .kernel = KERNEL_HU_SHU,
     .shapes = EVERY_SHAPE,
     .fluxes = ONE_OF(FLUX_LOCAL_LF),
     .stabilisers = EVERY_STABILISER,
     .lowest_degree = 1,
     .highest_degree = MAX_DEGREE,
     .relative_step = 0.7}, /* every face damps at the full speed */
    {.name = "central",
     .engine = &CENTRAL_ENGINE,
     .shapes = ONE_OF(SHAPE_SEGMENT),
     .fluxes = ONE_OF(FLUX_LOCAL_LF),
     .stabilisers = AUTO_OR_NONE,
     .lowest_degree = 1,
     .highest_degree = MAX_DEGREE,
     .staggered = true,
     .unconstrained = true,
     .start = central_start},
    {.name = "quadratic-fem",
     .engine = &TILED_ENGINE,
     .kernel = KERNEL_QUADRATIC,
     .shapes = ONE_OF(SHAPE_SEGMENT),
     .fluxes = EVERY_FLUX,
     .stabilisers = AUTO_OR_NONE | ONE_OF(STABILISER_MINMOD),
     .lowest_degree = 2,
     .highest_degree = 2,
     .relative_step = 2.3, /* just within half a cell */
     .unconstrained = true,
     .limiter = quadratic_limiter_create,
     .start = quadratic_start},
};

static const char *const SHAPE_NAMES[] = {"an interval", "triangles", "rectangles"};
static const char *const FLUX_NAMES[] = {"local-lf", "global-lf", "godunov", "engquist-osher"};
static const char *const STABILISER_NAMES[] = {"auto", "none", "minmod", "moment"};

static Status check_shape(const Case *problem, Shape shape) {
  if (problem->tensor_basis && shape != SHAPE_RECTANGLE)
    FAIL(STATUS_INPUT, "%s: Q needs rectangles, not %s; choose P", case_place(problem, "basis"),
         SHAPE_NAMES[shape]);
  if (ONE_OF(problem->flux) & INTERVAL_FLUXES && shape != SHAPE_SEGMENT)
    FAIL(STATUS_INPUT, "%s: the flux %s needs an interval, not %s; choose local-lf or global-lf",
         case_place(problem, "flux"), FLUX_NAMES[problem->flux], SHAPE_NAMES[shape]);
  if (problem->stabiliser == STABILISER_MOMENT && shape == SHAPE_TRIANGLE)
    FAIL(STATUS_INPUT, "%s: the moment limiter does not work on triangles; choose auto or minmod",
         case_place(problem, "stabiliser"));
  return STATUS_OK;
}

/* A key that changes or freezes phi cell by cell, or NULL. */
static const char *constraint_of(const Case *problem) {
  if (problem->narrow_band) return "narrow_band";
  if (problem->obstacle != EXPR_NONE) return "obstacle";
  if (problem->target != EXPR_NONE) return "target";
  if (problem->source_count) return "sources";
  return problem->reinitialise ? "reinitialise" : NULL;
}

static Status check_support(const Case *problem, Shape shape, const Scheme *scheme) {
  if (!(scheme->shapes & ONE_OF(shape)))
    FAIL(STATUS_INPUT, "%s: %s does not work on %s; choose roe or ldg",
         case_place(problem, "scheme"), scheme->name, SHAPE_NAMES[shape]);
  if (problem->degree != scheme->lowest_degree && scheme->lowest_degree == scheme->highest_degree)
    FAIL(STATUS_INPUT, "%s: the scheme %s has no degree %d; choose %d",
         case_place(problem, "degree"), scheme->name, problem->degree, scheme->lowest_degree);
  if (problem->degree < scheme->lowest_degree || problem->degree > scheme->highest_degree)
    FAIL(STATUS_INPUT, "%s: the scheme %s has no degree %d; choose from %d to %d",
         case_place(problem, "degree"), scheme->name, problem->degree, scheme->lowest_degree,
         scheme->highest_degree);
  if (!(scheme->fluxes & ONE_OF(problem->flux)))
    FAIL(STATUS_INPUT, "%s: the scheme %s has no flux %s; remove the key, or choose another scheme",
         case_place(problem, "flux"), scheme->name, FLUX_NAMES[problem->flux]);
  if (!(scheme->stabilisers & ONE_OF(problem->stabiliser)))
    FAIL(STATUS_INPUT, "%s: the scheme %s has no stabiliser %s; choose auto or none",
         case_place(problem, "stabiliser"), scheme->name, STABILISER_NAMES[problem->stabiliser]);
  const char *const key = scheme->unconstrained ? constraint_of(problem) : NULL;
  if (key)
    FAIL(STATUS_INPUT, "%s: the scheme %s has no %s; choose roe or ldg", case_place(problem, key),
         scheme->name, key);
  return check_shape(problem, shape);
}

static Status check_band(const Case *problem) {
  if (!problem->narrow_band) return STATUS_OK;
  const VariableSet used = expr_variables(problem->graph, problem->hamiltonian);
  const struct {
    bool applies;
    const char *what;
  } conflicts[] = {
      {used & USES(VARIABLE_PHI), "a hamiltonian that uses phi"},
      {used & USES_HESSIAN, "second derivatives"},
      {problem->steady, "a steady case"},
      {strcmp(problem->scheme, "roe") != 0 && strcmp(problem->scheme, "ldg") != 0,
       "a scheme other than roe and ldg"},
      {problem->degree == 0, "degree 0"},
      {problem->stabiliser == STABILISER_MINMOD, "the stabiliser minmod"},
      {problem->stabiliser == STABILISER_MOMENT, "the stabiliser moment"},
  };
  for (int i = 0; i < COUNT_OF(conflicts); i++)
    if (conflicts[i].applies)
      FAIL(STATUS_INPUT, "%s: a narrow band does not work with %s; remove the key",
           case_place(problem, "narrow_band"), conflicts[i].what);
  return STATUS_OK;
}

Status scheme_find(const Case *problem, Shape shape, const Scheme **scheme) {
  char names[MESSAGE_SIZE / 2] = "";
  for (*scheme = SCHEMES; *scheme < SCHEMES + COUNT_OF(SCHEMES); ++*scheme) {
    if (strcmp((*scheme)->name, problem->scheme) == 0) {
      TRY(second_order_adapt(problem, shape, scheme));
      TRY(check_support(problem, shape, *scheme));
      return check_band(problem);
    }
    const size_t used = strlen(names);
    snprintf(names + used, sizeof names - used, "%s%s", used ? ", " : "", (*scheme)->name);
  }
  FAIL(STATUS_INPUT, "%s: there is no scheme '%s'; choose among %s", case_place(problem, "scheme"),
       problem->scheme, names);
}

SchemeSettings scheme_settings(const Scheme *scheme, const Case *problem) {
  return (SchemeSettings){.kernel = scheme->kernel,
                          .flux = problem->flux,
                          .stabiliser = problem->stabiliser,
                          .degree = problem->degree,
                          .penalty = problem->penalty,
                          .moment = problem->moment,
                          .relative_step = scheme->relative_step,
                          .limited = scheme_limiter(scheme, problem) != NULL,
                          .implicit = case_is_trapezoidal(problem)};
}

LimiterCreate *scheme_limiter(const Scheme *scheme, const Case *problem) {
  if (problem->degree == 0 || problem->stabiliser == STABILISER_NONE) return NULL;
  if (scheme->limiter) return scheme->limiter;
  if (problem->stabiliser == STABILISER_MOMENT) return moment_limiter_create;
  return problem->stabiliser == STABILISER_MINMOD ? slope_limiter_create : NULL;
}
