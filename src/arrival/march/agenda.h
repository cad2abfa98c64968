/* Items that wait their turn, in the order of a key, on all ranks together.
 *
 * They are taken in rounds: all those that are due by the least key of any. If the work of a round
 * reads only what earlier rounds have left, its result does not depend on the partition. */
#ifndef HJDG_ARRIVAL_MARCH_AGENDA_H
#define HJDG_ARRIVAL_MARCH_AGENDA_H

#include "base/pool.h"
#include "base/types.h"

#include <mpi.h>

typedef struct {
  double due;
  float lead; /* of that before the key */
  LocalIndex item;
} AgendaEntry;

typedef struct {
  Pool *pool;
  MPI_Comm comm;
  size_t count, room;
  AgendaEntry *heap;
  AgendaEntry *latest; /* [item]: its valid entry; `item` is 0 unless it waits */
  size_t taken_count, taken_room;
  AgendaEntry *taken; /* in this round */
  Status status;
} Agenda;

Status agenda_create(Pool *pool, MPI_Comm comm, LocalIndex items, Agenda *agenda);

/* Unless the item is due earlier already. `step` is by how much keys grow from one to the next. */
void agenda_add(Agenda *agenda, LocalIndex item, double key, double step);

/* The step with which an item was last added. */
double agenda_step(const Agenda *agenda, LocalIndex item);

/* Collective. Fills `taken`. Returns false once no rank has any item, or one has failed, be it here
 * or with `status`. The agenda's own status then tells which. */
bool agenda_next_round(Agenda *agenda, Status status);

#endif
