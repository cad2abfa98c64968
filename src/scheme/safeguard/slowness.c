#include "scheme/safeguard/slowness.h"

#include <math.h>

Status slowness_create(Pool *pool, Kernel *kernel, const Domain *domain, Sampler *coefficients,
                       Slowness *slowness) {
  KernelJob job = {0};
  kernel_prepare(kernel, &job);
  *slowness = (Slowness){.domain = domain,
                         .sampler = coefficients,
                         .terms = kernel->coefficients.count,
                         .program = &kernel->interpreter.up_to[RESULT_BY_PY].program,
                         .uniforms = job.uniforms};
  ALLOCATE(pool, slowness->coefficients, slowness->terms * MOST_SLOWNESS_POINTS);
  ALLOCATE(pool, slowness->spare, slowness->terms);
  ALLOCATE(pool, slowness->inputs, slowness->program->input_count);
  for (int i = 0; i < ARGUMENT_COEFFICIENTS; i++)
    ALLOCATE(pool, slowness->inputs[i], MOST_SLOWNESS_POINTS);
  return STATUS_OK;
}

/* From the speeds at two opposite gradients together, since H may ignore one of them. */
void slowness_of_coefficients(const Slowness *slowness, int count, double *values) {
  double results[RESULT_BY_PY + 1][MOST_SLOWNESS_POINTS];
  double *const outputs[] = {results[RESULT_H], results[RESULT_BY_PX], results[RESULT_BY_PY]};
  for (int term = 0; term < slowness->terms; term++)
    slowness->inputs[ARGUMENT_COEFFICIENTS + term] = slowness->coefficients + term * count;
  for (int i = 0; i < count; i++) values[i] = 0;
  for (int sign = -1; sign <= 1; sign += 2) {
    for (int i = 0; i < count; i++) {
      slowness->inputs[ARGUMENT_PX][i] = 0.8 * sign;
      slowness->inputs[ARGUMENT_PY][i] = 0.6 * sign;
    }
    program_run(slowness->program, count, (const double *const *)slowness->inputs,
                slowness->uniforms, outputs);
    for (int i = 0; i < count; i++)
      values[i] += fabs(results[RESULT_BY_PX][i]) + fabs(results[RESULT_BY_PY][i]);
  }
  for (int i = 0; i < count; i++) values[i] = 1 / values[i];
}

void slowness_sample(const Slowness *slowness, LocalIndex cell, int count, const Point *reference,
                     double *values) {
  sampler_run_in_cell(slowness->sampler, 0, slowness->domain, cell, count, reference,
                      slowness->coefficients);
  slowness_of_coefficients(slowness, count, values);
}
