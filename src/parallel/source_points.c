#include "parallel/source_points.h"

#include "parallel/agree.h"
#include "parallel/shared_shapes.h"

#include <math.h>

static Status make_room(Pool *pool, SourcePoints *points, size_t *room, int more) {
  const size_t needed = (size_t)points->count + (size_t)more;
  if (needed <= *room) return STATUS_OK;
  *room = 2 * needed;
  RESIZE(pool, points->points, *room);
  RESIZE(pool, points->times, *room);
  RESIZE(pool, points->places, *room);
  return STATUS_OK;
}

static void append(SourcePoints *points, Point point, double time, const char *place) {
  points->points[points->count] = point;
  points->times[points->count] = time;
  points->places[points->count++] = place;
}

static Status append_list(Pool *pool, const FrontSource *source, PointList list,
                          SourcePoints *points, size_t *room) {
  TRY(make_room(pool, points, room, list.count));
  for (int i = 0; i < list.count; i++) {
    char *place;
    TRY(pool_format(pool, &place, "%s:%d", source->file.path, list.lines[i]));
    append(points, list.points[i], isnan(list.times[i]) ? source->time : list.times[i], place);
  }
  return STATUS_OK;
}

Status source_points_read(Pool *pool, MPI_Comm comm, int dimension, int source_count,
                          const FrontSource *sources, SourcePoints *points) {
  *points = (SourcePoints){0};
  size_t room = 0;
  for (const FrontSource *source = sources; source < sources + source_count; source++) {
    if (source->kind == SOURCE_AT) {
      TRY_ALL(comm, make_room(pool, points, &room, 1));
      append(points, source->point, source->time, source->place);
    } else if (source->kind == SOURCE_POINTS) {
      SCRATCH(scratch);
      PointList list;
      TRY_AT(source->place,
             shared_points_read(&scratch, comm, source->file, WANT_TIMED_POINTS, dimension, &list));
      TRY_ALL(comm, append_list(pool, source, list, points, &room));
    }
  }
  return STATUS_OK;
}
