#include "scheme/engine.h"

Status engine_kernel(Pool *pool, const Equation *equation, const SchemeSettings *settings,
                     const Tables *tables, Kernel *kernel) {
  const KernelFlux flux = settings->flux == FLUX_GODUNOV          ? KERNEL_GODUNOV
                          : settings->flux == FLUX_ENGQUIST_OSHER ? KERNEL_ENGQUIST_OSHER
                                                                  : KERNEL_LAX_FRIEDRICHS;
  return kernel_create(
      pool, (KernelSpec){equation->graph, equation->hamiltonian, settings->kernel, tables, flux},
      kernel);
}
