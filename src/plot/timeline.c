#include "plot/timeline.h"

#include "plot/damage.h"
#include "plot/xml.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

typedef struct {
  Pool *pool;
  char *path;
  Timeline *timeline;
  size_t room;
} Reader;

static Status read_entry(void *context, const char *tag, const char **attributes) {
  Reader *reader = context;
  Timeline *timeline = reader->timeline;
  if (strcmp(tag, "DataSet") != 0) return STATUS_OK;
  const double time = xml_number(attributes, "timestep");
  if (!isfinite(time)) DAMAGED(reader->path, "entry %ld has no time", (long)timeline->count + 1);
  RESERVE(reader->pool, timeline->times, reader->room, timeline->count + 1);
  timeline->times[timeline->count++] = time;
  return STATUS_OK;
}

Status timeline_read(Pool *pool, const char *folder, Series series, Timeline *timeline) {
  SCRATCH(scratch);
  Reader reader = {.pool = pool, .timeline = timeline};
  *timeline = (Timeline){.folder = folder, .series = series};
  TRY(pool_format(&scratch, &reader.path, "%s/%s.pvd", folder, series.name));
  if (access(reader.path, F_OK) != 0) return STATUS_OK;
  Bytes bytes;
  size_t end;
  TRY(file_read(&scratch, reader.path, PTRDIFF_MAX, &bytes));
  TRY(xml_read(reader.path, bytes, read_entry, &reader, &end));
  if (timeline->count == 0) DAMAGED(reader.path, "%s", "it lists no files");
  return STATUS_OK;
}

void timeline_end_at(Timeline *timeline, double time) {
  const double *times = timeline->times;
  while (timeline->count > 1 &&
         time - times[timeline->count - 2] < times[timeline->count - 1] - time)
    timeline->count--;
}

int64_t timeline_next(const Timeline *timeline, int64_t entry, int most) {
  const int64_t last = timeline->count - 1, stride = (last + most - 2) / (most - 1);
  if (entry == last) return timeline->count;
  return entry + stride < last ? entry + stride : last;
}
