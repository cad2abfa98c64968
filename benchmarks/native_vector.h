/* The kernel's vectors, as wide as the compiler's flags allow. */
#ifndef HJDG_BENCHMARKS_NATIVE_VECTOR_H
#define HJDG_BENCHMARKS_NATIVE_VECTOR_H

#if defined(__AVX512F__)
#define SET avx512
#elif defined(__AVX2__) && defined(__FMA__)
#define SET avx2
#else
#define SET plain
#endif

#include "kernel/simd/vector.h"

#endif
