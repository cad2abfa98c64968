/* A case file, then settings that each follow a form feed. A case that is accepted must read back
 * from what it emits. */
#include "fuzz.h"

#include "case/case.h"

#include <string.h>

enum { MOST_SETTINGS = 4 };

static Status run(const uint8_t *data, size_t size) {
  SCRATCH(pool);
  char *text, *emitted, *again;
  ALLOCATE(&pool, text, size + 1);
  memcpy(text, data, size);
  char *rest = memchr(text, '\f', size);
  const char *settings[MOST_SETTINGS];
  CaseSource source = {"case.yaml", "/cases", text, rest ? (size_t)(rest++ - text) : size,
                       0,           settings};
  while (rest && source.setting_count < MOST_SETTINGS)
    settings[source.setting_count++] = strsep(&rest, "\f");
  Case problem;
  TRY(case_parse(&pool, source, &problem));
  REQUIRE(case_emit(&pool, &problem, &emitted) == STATUS_OK);
  source = (CaseSource){"emitted.yaml", "/elsewhere", emitted, strlen(emitted), .setting_count = 0};
  REQUIRE(case_parse(&pool, source, &problem) == STATUS_OK);
  REQUIRE(case_emit(&pool, &problem, &again) == STATUS_OK);
  REQUIRE(!strcmp(emitted, again));
  return STATUS_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  return fuzz_finish(run(data, size));
}
