#ifndef HJDG_PARALLEL_TRIM_H
#define HJDG_PARALLEL_TRIM_H

#include <stdlib.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

/* Returns freed memory to the system. glibc keeps blocks of up to 32 MB, so without this what one
 * phase of the set-up freed would count against the next, and against the run. */
static inline void trim_heap(void) {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

#endif
