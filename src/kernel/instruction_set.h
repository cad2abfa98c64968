/* The SIMD instruction sets that the kernel is built for. */
#ifndef HJDG_KERNEL_INSTRUCTION_SET_H
#define HJDG_KERNEL_INSTRUCTION_SET_H

#include "base/status.h"
#include "kernel/job.h"

typedef struct {
  int lanes;
  KernelSweep *(*choose_sweep)(const Tables *tables, KernelForm form); /* it interprets H */
  const void *library; /* the vector functions that a compiled kernel calls */
} Prebuilt;

typedef struct {
  const char *name;
  const char *flags; /* for the compiler, separated by spaces */
  const Prebuilt *prebuilt;
} InstructionSet;

/* The widest that this processor has, or the one that HJDG_SIMD names. */
Status instruction_set_choose(const InstructionSet **chosen);

/* Of the set whose vectors have so many lanes. */
const char *instruction_set_name(int lanes);

#endif
