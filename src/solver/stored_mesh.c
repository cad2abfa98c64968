#include "solver/stored_mesh.h"

#include "forest/pack.h"
#include "parallel/agree.h"
#include "solver/adapting.h"
#include "solver/carrier.h"

#include <string.h>

enum { RECORD_NUMBERS = sizeof(AdaptRecord) / sizeof(double) };

static CellField mesh_field(const Domain *domain) {
  return (CellField){.name = "mesh", .layout = space_by_cell(domain, packed_width(domain->faces))};
}

static Status pack(Pool *pool, const Solver *solver, CellFields *mesh, Numbers *record) {
  const Domain *domain = &solver->domain;
  double *rows;
  TRY(cell_fields_add(pool, mesh, mesh_field(domain), &rows));
  for (LocalIndex cell = 0; cell < domain->owned; cell++) {
    const Leaf leaf = leaf_of_cell(domain, cell);
    leaf_pack(&leaf, domain->faces, rows + (size_t)cell * packed_width(domain->faces));
  }
  ALLOCATE(pool, record->items, RECORD_NUMBERS);
  record->count = RECORD_NUMBERS;
  memcpy(record->items, &solver->adapting->adapter.record, sizeof(AdaptRecord));
  return STATUS_OK;
}

Status stored_mesh_add(Pool *pool, const Solver *solver, CellFields *arrays,
                       CheckpointHeader *header) {
  if (!solver->adapting) return STATUS_OK;
  TRY_ALL(solver->comm, pack(pool, solver, arrays, &header->adapt_record));
  const CellArray mesh = cell_field_array(arrays->items + arrays->count - 1);
  header->mesh_cells = solver->domain.global_cells;
  header->mesh_checksum = cell_array_checksum(&mesh);
  return STATUS_OK;
}

/* A domain of nothing but ids: an equal run of them for each rank. */
static Status deal_ids(Pool *pool, GlobalId cells, Domain *runs, CellFields *mesh) {
  const int rank = comm_rank(runs->comm), ranks = comm_size(runs->comm);
  const GlobalId first = cells * rank / ranks, count = cells * (rank + 1) / ranks - first;
  if (count > MAX_LOCAL_CELLS)
    FAIL(STATUS_INPUT, "the checkpoint has more cells than %d ranks can index; use more", ranks);
  runs->global_cells = cells;
  runs->owned = (LocalIndex)count;
  ALLOCATE(pool, runs->id, count);
  for (LocalIndex cell = 0; cell < count; cell++) runs->id[cell] = first + cell;
  double *rows;
  return cell_fields_add(pool, mesh, mesh_field(runs), &rows);
}

Status stored_mesh_restore(Solver *solver, const char *folder, const CheckpointHeader *header) {
  SCRATCH(scratch);
  if (!solver->adapting) return STATUS_OK;
  if (header->adapt_record.count != RECORD_NUMBERS)
    FAIL(STATUS_INPUT, "%s: the checkpoint lacks its adapted mesh; start a new run", folder);
  memcpy(&solver->adapting->adapter.record, header->adapt_record.items, sizeof(AdaptRecord));
  Domain runs = {.comm = solver->comm, .faces = solver->domain.faces};
  CellFields mesh = {0};
  Forest forest;
  TRY_ALL(solver->comm, deal_ids(&scratch, header->mesh_cells, &runs, &mesh));
  TRY(checkpoint_read_mesh(folder, header, mesh.items));
  TRY(forest_allocate(&scratch, &solver->domain, runs.owned, 0, &forest));
  for (LocalIndex leaf = 0; leaf < forest.count; leaf++)
    forest.leaves[leaf] =
        leaf_unpack(mesh.items->values + (size_t)leaf * packed_width(runs.faces), runs.faces);
  pool_release(&scratch, mesh.items->values);
  return solver_take_forest(solver, &forest);
}
