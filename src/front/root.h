#ifndef HJDG_FRONT_ROOT_H
#define HJDG_FRONT_ROOT_H

typedef double RootFunction(const void *context, double at);

/* A zero in [0, 1] of a function whose values at the two ends do not have the same sign. */
double root_find(RootFunction *function, const void *context, double at_0, double at_1);

#endif
