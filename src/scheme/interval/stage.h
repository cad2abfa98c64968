/* The parts of a stage that an engine without the SIMD kernel does number by number. */
#ifndef HJDG_SCHEME_STAGE_H
#define HJDG_SCHEME_STAGE_H

#include "kernel/job.h"

static inline void note_measure(double largest[MEASURES], int measure, double value) {
  if (value > largest[measure]) largest[measure] = value;
}

/* Writes one coefficient of the stage's output, given its rate. */
static inline void stage_update(const Stage *stage, size_t index, double rate) {
  const double own = stage->input[index];
  double change = stage->rate_weight * rate;
  for (int blend = 0; blend < stage->blend_count; blend++)
    change += stage->blend_weight[blend] * (stage->blend_state[blend][index] - own);
  stage->output[index] = stage->own_weight * own + change;
  if (stage->input_copy) stage->input_copy[index] = own;
}

#endif
