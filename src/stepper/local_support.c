#include "stepper/local_support.h"

#include "scheme/constants.h"

#include <math.h>
#include <string.h>

/* Two apply only to `auto`. A published scheme is to run as published, and a front that starts in
 * small cells is more accurate in the narrower band of one step for all. */
static const char *find_hindrance(const Case *problem) {
  const bool automatic = problem->local_steps == LOCAL_STEPS_AUTO;
  const struct {
    bool applies;
    const char *name;
  } hindrances[] = {
      {problem->local_steps == LOCAL_STEPS_NEVER, "local_steps: false"},
      {problem->steady, "solve: steady"},
      {problem->solve == SOLVE_ARRIVAL, "solve: arrival"},
      {problem->time_step > 0, "time_step"},
      {problem->cfl > 1, "a cfl above 1"},
      {strcmp(problem->scheme, "roe") != 0 && strcmp(problem->scheme, "ldg") != 0,
       "a scheme other than roe and ldg"},
      {case_is_second_order(problem), "second derivatives"},
      {problem->degree == 0, "degree: 0"},
      {problem->stabiliser == STABILISER_MINMOD, "stabiliser: minmod"},
      {problem->stabiliser == STABILISER_MOMENT, "stabiliser: moment"},
      {automatic && problem->stabiliser == STABILISER_NONE, "stabiliser: none"},
      {automatic && problem->narrow_band && problem->source_count > 0, "sources in a narrow_band"},
      {problem->stop.when_vanished, "stop.vanished"}};
  for (int i = 0; i < COUNT_OF(hindrances); i++)
    if (hindrances[i].applies) return hindrances[i].name;
  return NULL;
}

LocalSettings local_settings(const Case *problem) {
  return (LocalSettings){
      find_hindrance(problem),
      {.forced = problem->local_steps == LOCAL_STEPS_ALWAYS,
       .banded = problem->narrow_band,
       .most_stretch = problem->adapt.tolerance > 0 ? MOST_ADAPTED_STRETCH : INFINITY,
       .finer = 1}};
}

Status local_settings_check(const LocalSettings *settings, const Equation *equation) {
  if (!settings->grading.forced || !settings->hindrance) return STATUS_OK;
  FAIL(STATUS_INPUT,
       "%s: local steps do not work with %s; remove that, or choose local_steps: auto",
       equation_place(equation, "local_steps"), settings->hindrance);
}
