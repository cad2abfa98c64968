#include "fuzz.h"

#include "case/raster.h"

#include <math.h>

static Status run(Bytes bytes) {
  SCRATCH(pool);
  Raster raster;
  TRY(raster_parse(&pool, "speed.asc", bytes, &raster));
  REQUIRE(raster.columns > 0 && raster.rows > 0 && raster.pixel.x > 0 && raster.pixel.y > 0);
  for (int64_t i = 0; i < raster.columns * raster.rows; i++) REQUIRE(!isinf(raster.values[i]));
  return STATUS_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  return fuzz_finish(run((Bytes){(char *)data, size}));
}
