/* The C source of a kernel for one element and one H. */
#ifndef HJDG_KERNEL_SOURCE_H
#define HJDG_KERNEL_SOURCE_H

#include "expr/program.h"
#include "kernel/job.h"

/* The source needs no header but the compiler's own, and exports hjdg_kernel_bind. */
Status kernel_source(Pool *pool, const Tables *tables, KernelForm form, const Program *hamiltonian,
                     char **source);

#endif
