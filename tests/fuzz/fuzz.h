/* What every libFuzzer harness shares. */
#ifndef HJDG_TESTS_FUZZ_H
#define HJDG_TESTS_FUZZ_H

#include "base/status.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define REQUIRE(condition)                                                                         \
  do {                                                                                             \
    if (!(condition)) {                                                                            \
      fprintf(stderr, "%s:%d: %s: %s\n", __FILE__, __LINE__, #condition, status_message());        \
      abort();                                                                                     \
    }                                                                                              \
  } while (0)

/* Any input is either read, or refused as bad input with a message. */
static inline int fuzz_finish(Status status) {
  REQUIRE(status == STATUS_OK || (status == STATUS_INPUT && status_message()[0]));
  status_set_message("%s", "");
  return 0;
}

#endif
