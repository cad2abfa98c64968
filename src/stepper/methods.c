#include "stepper/methods.h"

#include <stdio.h>
#include <string.h>

/* sspSP has S stages and order P. The many-stage ones are from D. I. Ketcheson, SIAM J. Sci.
 * Comput. 30 (2008). The last stage of ssp104 is written with the fifth, which saves a state. */
static const Method METHODS[] = {
    {"ssp22", 2, {{0, .rate = 1}, {1, .rate = 1. / 2, .start = 1. / 2}}, 0.8, 2, "ssp", "rks2"},
    {"ssp32",
     3,
     {{0, .rate = 1. / 2}, {1. / 2, .rate = 1. / 2}, {1, .rate = 1. / 3, .start = 1. / 3}},
     1.43,
     4.5,
     "ssp",
     "rks2"},
    {"ssp33",
     3,
     {{0, .rate = 1},
      {1, .rate = 1. / 4, .start = 3. / 4},
      {1. / 2, .rate = 2. / 3, .start = 1. / 3}},
     1,
     2.51,
     "",
     ""},
    {"ssp43",
     4,
     {{0, .rate = 1. / 2},
      {1. / 2, .rate = 1. / 2},
      {1, .rate = 1. / 6, .start = 2. / 3},
      {1. / 2, .rate = 1. / 2}},
     1.46,
     5.14,
     "ssp",
     "rks3"},
    {"ssp93",
     9,
     {{0, .rate = 1. / 6},
      {1. / 6, .rate = 1. / 6, .saves_input = true},
      {2. / 6, .rate = 1. / 6},
      {3. / 6, .rate = 1. / 6},
      {4. / 6, .rate = 1. / 6},
      {5. / 6, .rate = 1. / 15, .saved = 3. / 5},
      {3. / 6, .rate = 1. / 6},
      {4. / 6, .rate = 1. / 6},
      {5. / 6, .rate = 1. / 6}},
     3,
     13.2,
     "ssp",
     "rks3"},
    {"ssp104",
     10,
     {{0, .rate = 1. / 6},
      {1. / 6, .rate = 1. / 6},
      {2. / 6, .rate = 1. / 6},
      {3. / 6, .rate = 1. / 6},
      {4. / 6, .rate = 1. / 15, .start = 3. / 5},
      {2. / 6, .rate = 1. / 6, .saves_input = true},
      {3. / 6, .rate = 1. / 6},
      {4. / 6, .rate = 1. / 6},
      {5. / 6, .rate = 1. / 6},
      {1, .rate = 1. / 10, .start = -1. / 2, .saved = 9. / 10}},
     3.3,
     13.9,
     "ssp",
     "rk104"},
    {"rk4", .reach = 1.1, .real_extent = 2.78, .stock_type = "rk", .stock_variant = "4"},
    {"trapezoidal", .reach = 1, .real_extent = 2, .stock_type = "cn", .stock_variant = ""},
};

static const Method UNKNOWN = {"", .reach = 0.8, .real_extent = 2};
static const Method EULER = {"", .reach = 0.1, .real_extent = 1};

/* Order k + 1 up to 4, and among those the least work per unit of time. A limiter needs every
 * stage to be a convex combination of limited states. */
static const char *automatic_name(const Case *problem) {
  if (case_is_second_order(problem) && !problem->mesh.file && problem->mesh.shape == SHAPE_SEGMENT)
    return "rk4";
  if (problem->degree <= 1) return "ssp32";
  const bool limited =
      problem->stabiliser == STABILISER_MINMOD || problem->stabiliser == STABILISER_MOMENT;
  return problem->degree == 2 || limited ? "ssp43" : "ssp104";
}

Status method_choose(const Case *problem, const Method **method) {
  const char *name =
      strcmp(problem->time_method, "auto") == 0 ? automatic_name(problem) : problem->time_method;
  char names[MESSAGE_SIZE / 2] = "auto";
  for (*method = METHODS; *method < METHODS + COUNT_OF(METHODS); ++*method) {
    if (strcmp((*method)->name, name) == 0) return STATUS_OK;
    const size_t used = strlen(names);
    snprintf(names + used, sizeof names - used, ", %s", (*method)->name);
  }
  FAIL(STATUS_INPUT, "%s: there is no method '%s'; choose among %s",
       case_place(problem, "time_method"), name, names);
}

bool method_needs_saved_state(const Method *method) {
  for (int i = 0; i < method->stage_count; i++)
    if (method->stages[i].saves_input) return true;
  return method->stage_count % 2 == 1;
}

const Method *method_matching(const char *type, const char *variant, int stage_count) {
  for (const Method *method = METHODS; method < METHODS + COUNT_OF(METHODS); method++)
    if (strcmp(method->stock_type, type) == 0 && strcmp(method->stock_variant, variant) == 0 &&
        (stage_count == 0 || stage_count == method->stage_count))
      return method;
  return strcmp(type, "euler") == 0 || strcmp(variant, "1fe") == 0 ? &EULER : &UNKNOWN;
}
