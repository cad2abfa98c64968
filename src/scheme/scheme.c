#include "scheme/scheme.h"

#include "scheme/tiled.h"

#include <stdio.h>
#include <string.h>

#define EVERY_SHAPE (ONE_OF(SHAPE_SEGMENT) | ONE_OF(SHAPE_TRIANGLE) | ONE_OF(SHAPE_RECTANGLE))
#define USUAL_STABILISERS                                                                          \
  (ONE_OF(STABILISER_AUTO) | ONE_OF(STABILISER_NONE) | ONE_OF(STABILISER_MINMOD))

static const Scheme SCHEMES[] = {
    {.name = "roe",
     .engine = &TILED_ENGINE,
     .kernel = KERNEL_ROE,
     .shapes = EVERY_SHAPE,
     .fluxes = ONE_OF(FLUX_LOCAL_LF),
     .stabilisers = USUAL_STABILISERS,
     .lowest_degree = 1,
     .highest_degree = MAX_DEGREE},
    {.name = "ldg",
     .engine = &TILED_ENGINE,
     .kernel = KERNEL_LDG,
     .shapes = EVERY_SHAPE,
     .fluxes = ONE_OF(FLUX_LOCAL_LF) | ONE_OF(FLUX_GLOBAL_LF),
     .stabilisers = USUAL_STABILISERS,
     .lowest_degree = 0,
     .highest_degree = MAX_DEGREE},
};

static const char *const SHAPE_NAMES[] = {"an interval", "triangles", "rectangles"};
static const char *const FLUX_NAMES[] = {"local-lf", "global-lf", "godunov", "engquist-osher"};
static const char *const STABILISER_NAMES[] = {"auto", "none", "minmod", "moment"};

static Status check_support(const Case *problem, Shape shape, const Scheme *scheme) {
  if (!(scheme->shapes & ONE_OF(shape)))
    FAIL(STATUS_INPUT, "%s: %s does not work on %s; choose roe or ldg",
         case_place(problem, "scheme"), scheme->name, SHAPE_NAMES[shape]);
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
  if (problem->tensor_basis && shape != SHAPE_RECTANGLE)
    FAIL(STATUS_INPUT, "%s: Q needs rectangles, not %s; choose P", case_place(problem, "basis"),
         SHAPE_NAMES[shape]);
  return STATUS_OK;
}

Status scheme_find(const Case *problem, Shape shape, const Scheme **scheme) {
  char names[MESSAGE_SIZE / 2] = "";
  for (*scheme = SCHEMES; *scheme < SCHEMES + COUNT_OF(SCHEMES); ++*scheme) {
    if (strcmp((*scheme)->name, problem->scheme) == 0)
      return check_support(problem, shape, *scheme);
    const size_t used = strlen(names);
    snprintf(names + used, sizeof names - used, "%s%s", used ? ", " : "", (*scheme)->name);
  }
  FAIL(STATUS_INPUT, "%s: there is no scheme '%s'; choose among %s", case_place(problem, "scheme"),
       problem->scheme, names);
}
