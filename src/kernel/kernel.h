/* A kernel for one element and one H: compiled if that can be done, interpreted otherwise. */
#ifndef HJDG_KERNEL_KERNEL_H
#define HJDG_KERNEL_KERNEL_H

#include "kernel/instruction_set.h"
#include "kernel/interpreter.h"

typedef struct {
  ExprGraph *graph;
  Expr hamiltonian;
  KernelScheme scheme;
  const Tables *tables; /* must outlive the kernel */
  KernelFlux flux;
} KernelSpec;

typedef struct {
  const InstructionSet *set;
  const Tables *tables;
  KernelForm form;
  ExprList coefficients; /* the terms of H in x, y and the fields alone, for the plan to tabulate */
  bool linear;           /* whether dH/dp is free of p and phi, so that no kink can form */
  bool uniform_velocity; /* and free of the place too */
  bool source;           /* whether H may be other than 0 at zero gradient */
  bool branches;         /* whether dH/dp may jump with p, through abs, min, max or the like */
  KernelSweep *sweep;

  /* Numbers count as uniforms too, so that formulas which differ only in them share a kernel. */
  Program uniform_program;
  double *uniforms, **uniform_places;
  Interpreter interpreter;
} Kernel;

/* The new kernel interprets H. */
Status kernel_create(Pool *pool, KernelSpec spec, Kernel *kernel);

/* Finds the compiled sweep in the cache or, if `may_compile`, makes it. To use it, assign it to
 * kernel->sweep. A failure leaves the kernel usable. */
Status kernel_find_compiled(Pool *pool, const Kernel *kernel, bool may_compile,
                            KernelSweep **sweep);

bool kernel_is_compiled(const Kernel *kernel);

/* Fills the members of `job` that describe the kernel, with H at the time of the job's stage. */
void kernel_prepare(Kernel *kernel, KernelJob *job);

#endif
