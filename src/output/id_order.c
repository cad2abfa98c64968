#include "output/id_order.h"

#include "parallel/agree.h"

static void destroy_forest(void *resource) {
  PetscSF forest = resource;
  PetscSFDestroy(&forest);
}

static Status plan_runs(Pool *pool, const Domain *domain, IdOrder *order, PetscSFNode **places) {
  const GlobalId ranks = comm_size(domain->comm);
  const GlobalId length = (domain->global_cells + ranks - 1) / ranks;
  order->first = PetscMin(length * comm_rank(domain->comm), domain->global_cells);
  order->count = PetscMin(length, domain->global_cells - order->first);
  ALLOCATE(pool, order->run, order->count);
  ALLOCATE(pool, order->owned, domain->owned);
  ALLOCATE(pool, *places, domain->owned);
  for (LocalIndex cell = 0; cell < domain->owned; cell++)
    (*places)[cell] = (PetscSFNode){.rank = (PetscInt)(domain->id[cell] / length),
                                    .index = (PetscInt)(domain->id[cell] % length)};
  return STATUS_OK;
}

Status id_order_create(Pool *pool, const Domain *domain, IdOrder *order) {
  PetscSFNode *places = NULL;
  TRY_ALL(domain->comm, plan_runs(pool, domain, order, &places));
  TRY_PETSC(PetscSFCreate(domain->comm, &order->forest));
  TRY_ALL(domain->comm, pool_defer(pool, destroy_forest, order->forest));
  TRY_PETSC(PetscSFSetGraph(order->forest, (PetscInt)order->count, domain->owned, NULL,
                            PETSC_USE_POINTER, places, PETSC_USE_POINTER));
  return STATUS_OK;
}

Status id_order_collect(IdOrder *order, const CellArray *array, int coefficient) {
  for (LocalIndex cell = 0; cell < array->space->domain->owned; cell++)
    order->owned[cell] = array->values[space_index(array->space, cell, coefficient)];
  TRY_PETSC(PetscSFReduceBegin(order->forest, MPI_DOUBLE, order->owned, order->run, MPI_REPLACE));
  TRY_PETSC(PetscSFReduceEnd(order->forest, MPI_DOUBLE, order->owned, order->run, MPI_REPLACE));
  return STATUS_OK;
}

Status id_order_deliver(IdOrder *order, const CellArray *array, int coefficient) {
  TRY_PETSC(PetscSFBcastBegin(order->forest, MPI_DOUBLE, order->run, order->owned, MPI_REPLACE));
  TRY_PETSC(PetscSFBcastEnd(order->forest, MPI_DOUBLE, order->run, order->owned, MPI_REPLACE));
  for (LocalIndex cell = 0; cell < array->space->domain->owned; cell++)
    array->values[space_index(array->space, cell, coefficient)] = order->owned[cell];
  return STATUS_OK;
}
