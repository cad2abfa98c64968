/* The engine of the schemes that run on the SIMD kernel. */
#ifndef HJDG_SCHEME_TILED_H
#define HJDG_SCHEME_TILED_H

#include "kernel/check.h"
#include "scheme/scheme.h"
#include "scheme/tiled/traits.h"

extern const Engine TILED_ENGINE;

const Traits *tiled_traits(const Operator *op);
Kernel *tiled_kernel(const Operator *op);

/* Runs the kernel on a patch, with H at `time`. Fills in what `check` needs to know of H. */
void tiled_check(const Operator *op, double time, Check *check);

#endif
