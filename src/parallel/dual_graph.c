#include "parallel/dual_graph.h"

enum { UNASSIGNED = -1 };

/* Lists the cells vertex by vertex in `members`. */
static void assign_vertices(const Mesh *mesh, bool bunched, int *vertex_of, LocalIndex *members,
                            DualGraph *graph) {
  for (LocalIndex cell = 0; cell < mesh->cells; cell++) vertex_of[cell] = UNASSIGNED;
  for (LocalIndex cell = 0; cell < mesh->cells; cell++) {
    if (vertex_of[cell] != UNASSIGNED) continue;
    const int vertex = (int)graph->vertices++;
    for (int face = -1; face < (bunched ? mesh->faces : 0); face++) {
      const LocalIndex member = face < 0 ? cell : mesh->neighbour[cell * mesh->faces + face];
      if (member == NO_NEIGHBOUR || vertex_of[member] != UNASSIGNED) continue;
      vertex_of[member] = vertex;
      graph->cells[vertex]++;
      *members++ = member;
    }
  }
}

/* `vertex` is the last that has a row so far. */
static void count_face(DualGraph *graph, idx_t vertex, idx_t other) {
  idx_t edge = graph->first[vertex], *end = &graph->first[vertex + 1];
  while (edge < *end && graph->adjacent[edge] != other) edge++;
  if (edge == *end) graph->adjacent[(*end)++] = other;
  graph->faces[edge]++;
}

Status dual_graph_create(Pool *pool, const Mesh *mesh, bool bunched, int *vertex_of,
                         DualGraph *graph) {
  SCRATCH(scratch);
  LocalIndex *members;
  *graph = (DualGraph){0};
  ALLOCATE(&scratch, members, mesh->cells);
  ALLOCATE(pool, graph->cells, mesh->cells);
  assign_vertices(mesh, bunched, vertex_of, members, graph);
  ALLOCATE(pool, graph->first, graph->vertices + 1);
  ALLOCATE(pool, graph->adjacent, mesh->cells * mesh->faces);
  ALLOCATE(pool, graph->faces, mesh->cells * mesh->faces);
  for (idx_t vertex = 0; vertex < graph->vertices; vertex++) {
    graph->first[vertex + 1] = graph->first[vertex];
    for (idx_t i = 0; i < graph->cells[vertex]; i++) {
      const LocalIndex *neighbour = mesh->neighbour + *members++ * mesh->faces;
      for (int face = 0; face < mesh->faces; face++)
        if (neighbour[face] != NO_NEIGHBOUR && vertex_of[neighbour[face]] != vertex)
          count_face(graph, vertex, vertex_of[neighbour[face]]);
    }
  }
  return STATUS_OK;
}
