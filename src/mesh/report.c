#include "mesh/report.h"

#include "mesh/load.h"

static const double DEGREES_PER_RADIAN = 180 / M_PI;

/* Returns the area, and adds the quality to the running sum in `mean_quality`. */
static double measure_triangle(const Point corner[3], MeshReport *report) {
  const double doubled = twice_area(corner[0], corner[1], corner[2]);
  double perimeter = 0, product = 1;
  for (int i = 0; i < 3; i++) {
    const Point next = corner[(i + 1) % 3], last = corner[(i + 2) % 3];
    const double length = point_distance(corner[i], next);
    const double along =
        point_dot(point_difference(next, corner[i]), point_difference(last, corner[i]));
    const double angle = DEGREES_PER_RADIAN * atan2(doubled, along);
    perimeter += length;
    product *= length;
    report->shortest_edge = fmin(report->shortest_edge, length);
    report->longest_edge = fmax(report->longest_edge, length);
    report->smallest_angle = fmin(report->smallest_angle, angle);
    report->largest_angle = fmax(report->largest_angle, angle);
  }
  const double inradius = doubled / perimeter, circumradius = product / (2 * doubled);
  const double quality = 2 * inradius / circumradius;
  report->worst_quality = fmin(report->worst_quality, quality);
  report->mean_quality += quality;
  return doubled / 2;
}

Status mesh_report(Pool *pool, const char *path, MeshReport *report) {
  Mesh mesh;
  TRY(mesh_load(pool, &(Case){.mesh.file = path}, &mesh));
  *report = (MeshReport){.cells = mesh.cells,
                         .periodic_edges = mesh.periodic_pairs,
                         .rotated_edges = mesh.rotated_pairs,
                         .low = mesh.bounds.low,
                         .high = mesh.bounds.high,
                         .shortest_edge = INFINITY,
                         .smallest_angle = INFINITY,
                         .worst_quality = INFINITY,
                         .labels = mesh.labels};
  long double area = 0; /* keeps the digits of a sum over millions of cells */
  for (LocalIndex cell = 0; cell < mesh.cells; cell++)
    area += measure_triangle(mesh.corner + cell * mesh.faces, report);
  report->area = (double)area;
  report->mean_quality /= mesh.cells;
  for (LocalIndex slot = 0; slot < mesh.cells * mesh.faces; slot++)
    report->boundary_edges += mesh.neighbour[slot] == NO_NEIGHBOUR;
  mesh_release(pool, &mesh);
  return STATUS_OK;
}
