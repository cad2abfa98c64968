/* Ends the source of a kernel compiled for one problem, after its constants and `hamiltonian`. */
#ifndef HJDG_KERNEL_SIMD_COMPILED_H
#define HJDG_KERNEL_SIMD_COMPILED_H

#include "kernel/simd/sweep.h"

static const VectorLibrary *bound_library;
static const VectorLibrary *vector_library(void) { return bound_library; }

INLINE void hamiltonian_run(const KernelJob *job, int last, int count, Arguments arguments,
                            Results *results) {
  EACH (point, count) {
    Vector input[ARGUMENT_COEFFICIENTS + FORM(coefficients)], output[RESULTS];
    input[ARGUMENT_PX] = arguments.value[ARGUMENT_PX][point];
    input[ARGUMENT_PY] = arguments.value[ARGUMENT_PY][point];
    if (FORM(uses_phi)) input[ARGUMENT_PHI] = arguments.value[ARGUMENT_PHI][point];
    for (int i = ARGUMENT_PXX; last > RESULT_BY_PHI && i <= ARGUMENT_PYY; i++)
      input[i] = arguments.value[i][point];
    EACH (i, FORM(coefficients))
      input[ARGUMENT_COEFFICIENTS + i] = arguments.coefficients[i * count + point];
    hamiltonian(input, job->uniforms, output);
    EACH (result, last + 1) results->value[result][point] = output[result];
  }
}

KernelSweep *hjdg_kernel_bind(const void *library) {
  bound_library = library;
  return sweep;
}

#endif
