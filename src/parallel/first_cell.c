#include "parallel/first_cell.h"

#include "mesh/geometry.h"

#include <math.h>

bool first_cell_place(const Domain *domain, LocalIndex offered, CellPlace *place) {
  const GlobalId own = offered == NO_CELL ? INT64_MAX : domain->id[offered];
  GlobalId first;
  MPI_Allreduce(&own, &first, 1, MPI_INT64_T, MPI_MIN, domain->comm);
  *place = (CellPlace){0};
  if (first == INT64_MAX) return false;
  if (own == first) {
    const Point *corner = domain->corner + (size_t)offered * domain->faces;
    place->centre = point_mean(corner, domain->faces);
    for (int i = 0; i < domain->faces; i++)
      for (int j = 0; j < i; j++)
        place->diameter = fmax(place->diameter, point_distance(corner[i], corner[j]));
  }
  MPI_Allreduce(MPI_IN_PLACE, place, sizeof *place / sizeof(double), MPI_DOUBLE, MPI_SUM,
                domain->comm);
  return true;
}
