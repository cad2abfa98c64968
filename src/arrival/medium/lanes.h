/* Four doubles at once. */
#ifndef HJDG_ARRIVAL_MEDIUM_LANES_H
#define HJDG_ARRIVAL_MEDIUM_LANES_H

#include <math.h>

enum { LANES = 4 };

typedef double Lanes __attribute__((vector_size(LANES * sizeof(double))));
typedef __typeof__((Lanes){0} < 0) LaneMask;

#define EACH_LANE(lane) for (int(lane) = 0; (lane) < LANES; (lane)++)

/* Marks a function that is also built for AVX2. Both versions give the same bits. */
#if defined(__x86_64__) && !defined(__clang__)
#define WIDE __attribute__((target_clones("avx2", "default")))
#else
#define WIDE
#endif

/* What such a function calls must become a part of it. */
#define INLINED static inline __attribute__((always_inline))

INLINED void take_roots(Lanes *values) { EACH_LANE(lane)(*values)[lane] = sqrt((*values)[lane]); }

#endif
