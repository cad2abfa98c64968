/* partitions MESH PARTS...: cuts a mesh as the solver does, and prints the worst part as CSV. */
#include "mesh/load.h"
#include "parallel/partition.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct {
  int cells, border_faces, neighbours;
} PartSize;

static int larger(int a, int b) { return a > b ? a : b; }

static Status describe_cut(const Mesh *mesh, int parts) {
  SCRATCH(scratch);
  int *part;
  PartSize *sizes, worst = {0};
  bool *adjacent;
  if (parts < 1) FAIL(STATUS_INPUT, "%d parts: give at least 1", parts);
  ALLOCATE(&scratch, part, mesh->cells);
  ALLOCATE(&scratch, sizes, parts);
  ALLOCATE(&scratch, adjacent, (size_t)parts * parts);
  TRY(mesh_partition(mesh, parts, part));
  for (LocalIndex cell = 0; cell < mesh->cells; cell++) {
    PartSize *size = sizes + part[cell];
    size->cells++;
    for (int face = 0; face < mesh->faces; face++) {
      const LocalIndex other = mesh->neighbour[cell * mesh->faces + face];
      if (other == NO_NEIGHBOUR || part[other] == part[cell]) continue;
      bool *known = adjacent + (size_t)part[cell] * parts + part[other];
      size->border_faces++;
      size->neighbours += !*known;
      *known = true;
    }
    worst =
        (PartSize){larger(worst.cells, size->cells), larger(worst.border_faces, size->border_faces),
                   larger(worst.neighbours, size->neighbours)};
  }
  printf("%d,%d,%d,%d,%d\n", parts, mesh->cells, worst.cells, worst.border_faces, worst.neighbours);
  return STATUS_OK;
}

static Status describe_cuts(int count, char **words) {
  SCRATCH(scratch);
  Mesh mesh;
  if (count < 2) FAIL(STATUS_INPUT, "usage: partitions MESH PARTS...");
  TRY(mesh_load(&scratch, &(Case){.mesh.file = words[0]}, &mesh));
  puts("parts,cells,largest_part,most_border_faces,most_neighbours");
  for (int i = 1; i < count; i++) TRY(describe_cut(&mesh, (int)strtol(words[i], NULL, 10)));
  return STATUS_OK;
}

int main(int argc, char **argv) {
  const Status status = describe_cuts(argc - 1, argv + 1);
  if (status != STATUS_OK) fprintf(stderr, "%s\n", status_message());
  return (int)status;
}
