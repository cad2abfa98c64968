#include "case/combinations.h"

typedef struct {
  bool applies;
  const char *key, *reason;
} Refusal;

Status check_combinations(const Case *problem) {
  const char *const absent = "this version does not offer it; remove the key";
  const bool arrival = problem->solve == SOLVE_ARRIVAL;
  const Refusal refusals[] = {{problem->output.paths && !arrival, "output.paths", absent},

                              {problem->source_count > 0 && !arrival, "sources", absent},
                              {problem->adapt.tolerance > 0, "adapt", absent},
                              {problem->target != EXPR_NONE, "target", absent},
                              {problem->reinitialise != REINITIALISE_NEVER, "reinitialise", absent},
                              {problem->output.gradient && !arrival, "output.gradient", absent}};
  for (int i = 0; i < COUNT_OF(refusals); i++)
    if (refusals[i].applies)
      FAIL(STATUS_INPUT, "%s: %s", case_place(problem, refusals[i].key), refusals[i].reason);
  return STATUS_OK;
}
