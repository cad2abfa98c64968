#include "fuzz.h"

#include "case/code_table.h"

#include <math.h>

static Status run(Bytes bytes, const char *column) {
  SCRATCH(pool);
  CodeTable table;
  TRY(code_table_parse(&pool, "rates.csv", bytes, column, &table));
  REQUIRE(table.count > 0 || table.has_default);
  for (const CodeEntry *entry = table.entries; entry < table.entries + table.count; entry++)
    REQUIRE(isfinite(entry->value) && code_table_value(&table, entry->code) == entry->value);
  return STATUS_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  const Bytes bytes = {(char *)data, size};
  fuzz_finish(run(bytes, "rate"));
  return fuzz_finish(run(bytes, NULL));
}
