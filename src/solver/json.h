/* Additions to Jansson. Like its own constructors, these give NULL when memory runs out. */
#ifndef HJDG_SOLVER_JSON_H
#define HJDG_SOLVER_JSON_H

#include "base/pool.h"

#include <jansson.h>

/* JSON has no NaN or infinity: they become null. */
json_t *json_finite(double value);

/* Takes over `document`, which may be NULL, and prints it with a final newline. */
Status json_print(Pool *pool, json_t *document, char **text);

#endif
