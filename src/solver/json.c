#include "solver/json.h"

#include <math.h>
#include <stdlib.h>

json_t *json_finite(double value) { return isfinite(value) ? json_real(value) : json_null(); }

Status json_print(Pool *pool, json_t *document, char **text) {
  char *printed = json_dumps(document, JSON_INDENT(2));
  json_decref(document);
  if (!printed) FAIL(STATUS_SYSTEM, "out of memory while writing JSON");
  const Status status = pool_format(pool, text, "%s\n", printed);
  free(printed);
  return status;
}
