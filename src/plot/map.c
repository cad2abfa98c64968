#include "plot/map.h"

Status map_open(Pool *pool, const char *path, Bounds bounds, double margin, Map *map) {
  Frame *frame = &map->frame;
  *frame = (Frame){.title = map->title,
                   .x = {"x", false, bounds.low.x, bounds.high.x},
                   .y = {"y", false, bounds.low.y, bounds.high.y},
                   .y_down = map->results->y_down};
  axis_settle(&frame->x, margin);
  axis_settle(&frame->y, margin);
  const Point extent = {frame->x.high - frame->x.low, frame->y.high - frame->y.low};
  const double zoom = LONGEST_SIDE / fmax(extent.x, extent.y);
  frame->size = (Point){fmax(round(zoom * extent.x), SHORTEST_SIDE),
                        fmax(round(zoom * extent.y), SHORTEST_SIDE)};
  if (map->scale.label) {
    axis_settle(&map->scale, 0);
    frame->key_width = frame_colour_bar_width(frame, &map->scale);
  }
  return frame_open(pool, path, frame);
}

Status map_save(const Map *map) {
  frame_close(&map->frame);
  if (map->scale.label) frame_draw_colour_bar(&map->frame, &map->scale);
  return canvas_save(map->frame.canvas);
}
