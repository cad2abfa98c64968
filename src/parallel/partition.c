#include "parallel/partition.h"

#include "mesh/hilbert.h"
#include "parallel/dual_graph.h"

#include <signal.h>
#include <string.h>

enum {
  FEWEST_CELLS_PER_PART = 16,       /* with fewer, METIS leaves parts empty and prints complaints */
  BUNCHED_CELLS_PER_PART = 1 << 15, /* from here on, METIS's cost matters more than a ragged cut */
  IMBALANCE_PER_MILLE = 10,
  SEED = 1
};

/* METIS takes SIGTERM for an error of its own, and puts back the handlers for that and SIGABRT
 * without their flags. So hold SIGTERM until it is done, and restore both. */
static int call_metis(DualGraph *graph, idx_t parts, idx_t *part) {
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
  const int outcome = METIS_PartGraphKway(&graph->vertices, &constraints, graph->first,
                                          graph->adjacent, graph->cells, NULL, graph->faces, &parts,
                                          NULL, NULL, options, &cut, part);
  sigaction(SIGTERM, &on_terminate, NULL);
  sigaction(SIGABRT, &on_abort, NULL);
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  return outcome;
}

static Status cut_graph(const Mesh *mesh, int parts, int *part) {
  SCRATCH(scratch);
  DualGraph graph;
  idx_t *result;
  int *vertex_of = part;
  const bool bunched = mesh->cells / parts >= BUNCHED_CELLS_PER_PART;
  TRY(dual_graph_create(&scratch, mesh, bunched, vertex_of, &graph));
  ALLOCATE(&scratch, result, graph.vertices);
  const int outcome = call_metis(&graph, parts, result);
  if (outcome != METIS_OK)
    FAIL(STATUS_SYSTEM, "METIS %s on %d cells in %d parts; use a coarser mesh and `refine`",
         outcome == METIS_ERROR_MEMORY ? "ran out of memory" : "failed", mesh->cells, parts);
  for (LocalIndex cell = 0; cell < mesh->cells; cell++) part[cell] = (int)result[vertex_of[cell]];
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
