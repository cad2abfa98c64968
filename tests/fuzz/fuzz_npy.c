#include "fuzz.h"

#include "gis/npy.h"

/* A file whose header is accepted can be read to its end. */
static Status run(Bytes bytes) {
  SCRATCH(pool);
  FILE *stream = fmemopen(bytes.data, bytes.size, "rb");
  if (!stream) return STATUS_OK;
  TRY(pool_defer(&pool, close_stream, stream));
  NpyFile file;
  double *values;
  TRY(npy_begin("speed.npy", stream, &file));
  REQUIRE(file.rows * file.columns <= (int64_t)bytes.size);
  ALLOCATE(&pool, values, file.rows * file.columns);
  REQUIRE(npy_read(&file, (Window){.rows = file.rows, .columns = file.columns}, values) ==
          STATUS_OK);
  return STATUS_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  return fuzz_finish(run((Bytes){(char *)data, size}));
}
