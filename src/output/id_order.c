#include "output/id_order.h"

#include "parallel/agree.h"

static void destroy_forest(void *resource) {
  PetscSF forest = resource;
  PetscSFDestroy(&forest);
}

static Status plan_runs(Pool *pool, const Domain *domain, LocalIndex count, const GlobalId *ids,
                        IdOrder *order, PetscSFNode **places) {
  const GlobalId ranks = comm_size(domain->comm);
  const GlobalId length = (domain->global_cells + ranks - 1) / ranks;
  order->first = PetscMin(length * comm_rank(domain->comm), domain->global_cells);
  order->count = PetscMin(length, domain->global_cells - order->first);
  ALLOCATE(pool, order->run, order->count);
  ALLOCATE(pool, order->owned, count);
  ALLOCATE(pool, *places, count);
  for (LocalIndex cell = 0; cell < count; cell++)
    (*places)[cell] = (PetscSFNode){.rank = (PetscInt)(ids[cell] / length),
                                    .index = (PetscInt)(ids[cell] % length)};
  return STATUS_OK;
}

/* Links the runs with the cells `ids`. */
static Status link_runs(Pool *pool, const Domain *domain, LocalIndex count, const GlobalId *ids,
                        IdOrder *order) {
  PetscSFNode *places = NULL;
  TRY_ALL(domain->comm, plan_runs(pool, domain, count, ids, order, &places));
  TRY_FROM_PETSC(PetscSFCreate(domain->comm, &order->forest));
  TRY_ALL(domain->comm, pool_defer(pool, destroy_forest, order->forest));
  TRY_FROM_PETSC(PetscSFSetGraph(order->forest, (PetscInt)order->count, count, NULL,
                                 PETSC_USE_POINTER, places, PETSC_USE_POINTER));
  return STATUS_OK;
}

Status id_order_create(Pool *pool, const Domain *domain, IdOrder *order) {
  return link_runs(pool, domain, domain->owned, domain->id, order);
}

static Status reduce_to(const IdOrder *order, double *run) {
  TRY_FROM_PETSC(PetscSFReduceBegin(order->forest, MPI_DOUBLE, order->owned, run, MPI_REPLACE));
  return status_from_petsc(
      PetscSFReduceEnd(order->forest, MPI_DOUBLE, order->owned, run, MPI_REPLACE));
}

static Status broadcast(const IdOrder *order) {
  TRY_FROM_PETSC(
      PetscSFBcastBegin(order->forest, MPI_DOUBLE, order->run, order->owned, MPI_REPLACE));
  return status_from_petsc(
      PetscSFBcastEnd(order->forest, MPI_DOUBLE, order->run, order->owned, MPI_REPLACE));
}

Status id_order_collect(IdOrder *order, const CellArray *array, int coefficient) {
  for (LocalIndex cell = 0; cell < array->space->domain->owned; cell++)
    order->owned[cell] = array->values[space_index(array->space, cell, coefficient)];
  return reduce_to(order, order->run);
}

Status id_order_deliver(IdOrder *order, const CellArray *array, int coefficient) {
  TRY(broadcast(order));
  for (LocalIndex cell = 0; cell < array->space->domain->owned; cell++)
    array->values[space_index(array->space, cell, coefficient)] = order->owned[cell];
  return STATUS_OK;
}

Status fetch_by_id(const Domain *domain, int width, const double *records, LocalIndex count,
                   const GlobalId *ids, double *fetched) {
  SCRATCH(scratch);
  IdOrder holders, askers;
  TRY(id_order_create(&scratch, domain, &holders));
  TRY(link_runs(&scratch, domain, count, ids, &askers));
  for (int i = 0; i < width; i++) {
    for (LocalIndex cell = 0; cell < domain->owned; cell++)
      holders.owned[cell] = records[(size_t)cell * width + i];
    TRY(reduce_to(&holders, askers.run));
    TRY(broadcast(&askers));
    for (LocalIndex item = 0; item < count; item++)
      fetched[(size_t)item * width + i] = askers.owned[item];
  }
  return STATUS_OK;
}
