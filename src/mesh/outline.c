#include "mesh/outline.h"

#include "gis/shapes.h"
#include "mesh/geo.h"
#include "mesh/geometry.h"

#include <errno.h>
#include <stdlib.h>

/* Of the size of a cell. Finer detail would only make small cells, and so short steps. */
static const double DETAIL = 0.01;

/* Gmsh needs an hour and tens of gigabytes for more. `refine` makes finer meshes. */
static const double MOST_CELLS = 3e7;

typedef struct {
  int first, end; /* its edges */
  Bounds bounds;
  double area;
  int depth;  /* how many rings surround it; odd for a hole */
  int parent; /* the smallest of those */
} Ring;

typedef struct {
  Polygon polygon;
  int count;
  Ring *items;
} Rings;

static Status cut_rings(Pool *pool, Rings *rings) {
  Point(*edges)[2] = rings->polygon.edges;
  ALLOCATE(pool, rings->items, rings->polygon.count);
  for (int first = 0, i = 0; i < rings->polygon.count; i++) {
    Ring *ring = rings->items + rings->count;
    ring->area += twice_area(edges[first][0], edges[i][0], edges[i][1]) / 2;
    if (point_distance(edges[i][1], edges[first][0]) > 0) continue;
    *ring =
        (Ring){first, i + 1, bounds_of(edges[first], 2 * (i + 1 - first)), fabs(ring->area), 0, -1};
    rings->count++;
    first = i + 1;
  }
  return STATUS_OK;
}

static bool surrounds(const Rings *rings, const Ring *ring, Point point) {
  const Bounds box = ring->bounds;
  if (point.x < box.low.x || point.x > box.high.x || point.y < box.low.y || point.y > box.high.y)
    return false;
  bool odd = false;
  for (int i = ring->first; i < ring->end; i++)
    odd ^= ray_crosses(point, rings->polygon.edges[i][0], rings->polygon.edges[i][1]);
  return odd;
}

/* Returns the area of the polygon. */
static double nest_rings(Rings *rings) {
  double area = 0;
  for (Ring *ring = rings->items; ring < rings->items + rings->count; ring++) {
    const Point *edge = rings->polygon.edges[ring->first];
    for (int i = 0; i < rings->count; i++) {
      const Ring *other = rings->items + i;
      if (other->area <= ring->area || !surrounds(rings, other, point_middle(edge[0], edge[1])))
        continue;
      ring->depth++;
      if (ring->parent < 0 || other->area < rings->items[ring->parent].area) ring->parent = i;
    }
    area += ring->depth % 2 ? -ring->area : ring->area;
  }
  return area;
}

/* Gmsh counts from 1. Edge i is its line i + 1, and starts at its point i + 1. */
static void print_script(FILE *stream, const Rings *rings, double size) {
  for (int number = 1; number <= rings->count; number++) {
    const Ring *ring = rings->items + number - 1;
    for (int i = ring->first; i < ring->end; i++)
      fprintf(stream, "Point(%d) = {%.17g, %.17g, 0, %.17g};\n", i + 1,
              rings->polygon.edges[i][0].x, rings->polygon.edges[i][0].y, size);
    for (int i = ring->first + 1; i <= ring->end; i++)
      fprintf(stream, "Line(%d) = {%d, %d};\n", i, i, i == ring->end ? ring->first + 1 : i + 1);
    fprintf(stream, "Curve Loop(%d) = {%d:%d};\nedges%d[] += {%d:%d};\n", number, ring->first + 1,
            ring->end, ring->depth % 2, ring->first + 1, ring->end);
  }
  for (int i = 0; i < rings->count; i++) {
    if (rings->items[i].depth % 2) continue;
    fprintf(stream, "Plane Surface(%d) = {%d", i + 1, i + 1);
    for (int hole = 0; hole < rings->count; hole++)
      if (rings->items[hole].parent == i) fprintf(stream, ", %d", hole + 1);
    fputs("};\n", stream);
  }
  fprintf(stream,
          "Physical Curve(\"outline\", 1) = {edges0[]};\n"
          "If (#edges1[] > 0) Physical Curve(\"holes\", 2) = {edges1[]}; EndIf\n"
          "Mesh.MeshSizeMax = %.17g;\nMesh.MeshSizeExtendFromBoundary = 0;\n",
          size);
}

Status outline_mesh(Pool *pool, DataFile file, double size, Bytes *content) {
  SCRATCH(scratch);
  Rings rings = {0};
  TRY(shapes_read_edges(&scratch, file, WANT_AREA, DETAIL * size, &rings.polygon));
  TRY(cut_rings(&scratch, &rings));
  const double area = nest_rings(&rings), cells = area / (sqrt(3) / 4 * size * size);
  if (cells > MOST_CELLS)
    FAIL(STATUS_INPUT, "%s: its area of %.3g would take %.2g cells of size %g; %s", file.path, area,
         cells, size,
         file.context && file.context->typed_crs
             ? "give `size` in metres, or `crs: none` if the coordinates are no degrees"
             : "raise `size`, and make the mesh finer with `refine`");
  Bytes script = {0};
  FILE *stream = open_memstream(&script.data, &script.size);
  if (!stream) return file_write_failure(file.path, errno);
  fputs("edges0[] = {};\nedges1[] = {};\n", stream);
  print_script(stream, &rings, size);
  const bool printed = fclose(stream) == 0;
  TRY(pool_defer(&scratch, free, script.data));
  if (!printed) return file_write_failure(file.path, ENOMEM);
  return geo_mesh_text(pool, file.path, script.data, content);
}
