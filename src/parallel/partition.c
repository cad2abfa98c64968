#include "parallel/partition.h"

#include "mesh/hilbert.h"

#include <metis.h>
#include <signal.h>
#include <string.h>

enum {
  FEWEST_CELLS_PER_PART = 16, /* with fewer, METIS leaves parts empty and prints complaints */
  IMBALANCE_PER_MILLE = 10,
  SEED = 1
};

/* The dual graph in METIS's compressed rows, which allow no loop and no edge twice. */
typedef struct {
  idx_t vertices;
  idx_t *first, *adjacent;
} Graph;

static Status build_graph(Pool *pool, const Mesh *mesh, Graph *graph) {
  graph->vertices = mesh->cells;
  ALLOCATE(pool, graph->first, mesh->cells + 1);
  ALLOCATE(pool, graph->adjacent, mesh->cells * mesh->faces);
  idx_t count = 0;
  for (LocalIndex cell = 0; cell < mesh->cells; cell++) {
    const LocalIndex *neighbour = mesh->neighbour + cell * mesh->faces;
    for (int face = 0; face < mesh->faces; face++) {
      bool wanted = neighbour[face] != NO_NEIGHBOUR && neighbour[face] != cell;
      for (int earlier = 0; earlier < face; earlier++)
        wanted &= neighbour[earlier] != neighbour[face];
      if (wanted) graph->adjacent[count++] = neighbour[face];
    }
    graph->first[cell + 1] = count;
  }
  return STATUS_OK;
}

/* METIS takes SIGTERM for an error of its own, and puts back the handlers for that and SIGABRT
 * without their flags. So hold SIGTERM until it is done, and restore both. */
static int call_metis(Graph *graph, idx_t parts, idx_t *part) {
  idx_t options[METIS_NOPTIONS], constraints = 1, cut = 0;
  METIS_SetDefaultOptions(options);
  options[METIS_OPTION_SEED] = SEED;
  options[METIS_OPTION_UFACTOR] = IMBALANCE_PER_MILLE;
  struct sigaction on_terminate, on_abort;
  sigset_t held, before;
  sigemptyset(&held);
  sigaddset(&held, SIGTERM);
  pthread_sigmask(SIG_BLOCK, &held, &before);
  sigaction(SIGTERM, NULL, &on_terminate);
  sigaction(SIGABRT, NULL, &on_abort);
  const int outcome =
      METIS_PartGraphKway(&graph->vertices, &constraints, graph->first, graph->adjacent, NULL, NULL,
                          NULL, &parts, NULL, NULL, options, &cut, part);
  sigaction(SIGTERM, &on_terminate, NULL);
  sigaction(SIGABRT, &on_abort, NULL);
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  return outcome;
}

static Status cut_graph(const Mesh *mesh, int parts, int *part) {
  SCRATCH(scratch);
  Graph graph;
  idx_t *result;
  TRY(build_graph(&scratch, mesh, &graph));
  ALLOCATE(&scratch, result, mesh->cells);
  const int outcome = call_metis(&graph, parts, result);
  if (outcome != METIS_OK)
    FAIL(STATUS_SYSTEM, "METIS %s on %d cells in %d parts; use a coarser mesh and `refine`",
         outcome == METIS_ERROR_MEMORY ? "ran out of memory" : "failed", mesh->cells, parts);
  for (LocalIndex cell = 0; cell < mesh->cells; cell++) part[cell] = (int)result[cell];
  return STATUS_OK;
}

static Status cut_curve(const Mesh *mesh, int parts, int *part) {
  SCRATCH(scratch);
  LocalIndex *order;
  TRY(hilbert_order_cells(&scratch, mesh, &order));
  const int64_t used = parts < mesh->cells ? parts : mesh->cells;
  for (LocalIndex i = 0; i < mesh->cells; i++) part[order[i]] = (int)(i * used / mesh->cells);
  return STATUS_OK;
}

Status mesh_partition(const Mesh *mesh, int parts, int *part) {
  if (parts > 1 && mesh->cells / parts < FEWEST_CELLS_PER_PART) return cut_curve(mesh, parts, part);
  if (parts > 1) return cut_graph(mesh, parts, part);
  memset(part, 0, mesh->cells * sizeof *part); /* METIS divides by zero when asked for one part */
  return STATUS_OK;
}
