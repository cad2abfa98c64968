/* Compiles kernels, and keeps them in a folder that many jobs may share. */
#ifndef HJDG_KERNEL_CACHE_H
#define HJDG_KERNEL_CACHE_H

#include "base/pool.h"
#include "kernel/instruction_set.h"

/* Loads `source`, compiled for `set`, from the cache. If it is not there, compiles it when
 * `may_compile`, and fails otherwise. The kernel stays loaded until the pool is cleared. */
Status cache_load(Pool *pool, const char *source, const InstructionSet *set, bool may_compile,
                  KernelSweep **sweep);

#endif
