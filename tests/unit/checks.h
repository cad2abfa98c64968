/* Assertions on statuses, messages, numbers and notices. */
#ifndef HJDG_TESTS_CHECKS_H
#define HJDG_TESTS_CHECKS_H

#include "base/status.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

/* cmocka leaves a failed test by a jump, which the abort tells the static analyser. */
#define STOP(...)                                                                                  \
  do {                                                                                             \
    fail_msg(__VA_ARGS__);                                                                         \
    abort();                                                                                       \
  } while (0)

static inline void assert_ok(Status status) {
  if (status != STATUS_OK) STOP("refused: %s", status_message());
}

static inline void assert_holds(const char *text, const char *part) {
  if (!strstr(text, part)) STOP("%s\nlacks: %s", text, part);
}

static inline void assert_refused(Status status, const char *part) {
  if (status != STATUS_INPUT) STOP("status %d instead of a refusal with: %s", status, part);
  assert_holds(status_message(), part);
}

#define assert_near(value, expected, tolerance)                                                    \
  do {                                                                                             \
    if (!(fabs((value) - (expected)) <= (tolerance)))                                              \
      fail_msg("%.17g is not %.17g", (double)(value), (double)(expected));                         \
  } while (0)

/* The tolerance is relative for a large value. `what` names the case in a table. */
static inline void assert_close(double value, double wanted, double tolerance, const char *what) {
  if (!(fabs(value - wanted) <= tolerance * (1 + fabs(wanted))))
    STOP("%s: %.17g instead of %.17g", what, value, wanted);
}

typedef struct {
  int count;
  char last[MESSAGE_SIZE];
} Notices;

static inline void record_notice(const char *text, void *context) {
  Notices *notices = context;
  notices->count++;
  snprintf(notices->last, sizeof notices->last, "%s", text);
}

/* Collects the notices from now on. */
static inline const Notices *listen_for_notices(void) {
  static Notices notices;
  notices = (Notices){0};
  notice_set_handler(record_notice, &notices);
  return &notices;
}

#endif
