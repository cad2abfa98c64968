/* A CSV file, read as probes on an interval and as a polygon. */
#include "fuzz.h"

#include "case/points.h"
#include "case/polygon.h"

#include <math.h>
#include <string.h>

static Status run_probes(Bytes bytes) {
  SCRATCH(pool);
  PointList list;
  TRY(points_parse(&pool, "points.csv", bytes, 1, &list));
  REQUIRE(list.count > 0);
  for (int i = 0; i < list.count; i++)
    REQUIRE(isfinite(list.points[i].x) && list.lines[i] > (i ? list.lines[i - 1] : 0));
  return STATUS_OK;
}

static Status run_polygon(Bytes bytes) {
  SCRATCH(pool);
  Polygon polygon;
  PointList list;
  TRY(points_parse_timed(&pool, "outline.csv", bytes, 2, &list));
  for (int i = 0; list.names && i < list.count; i++)
    REQUIRE(strlen(list.names[i]) <= 3 * bytes.size);
  TRY(polygon_from_points(&pool, "outline.csv", &list, &polygon));
  REQUIRE(polygon.count >= 2);
  return STATUS_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  const Bytes bytes = {(char *)data, size};
  fuzz_finish(run_probes(bytes));
  return fuzz_finish(run_polygon(bytes));
}
