#include "arrival/march/agenda.h"

#include "parallel/agree.h"

#include <math.h>

/* An item is due this share of a step before its key. More makes fewer rounds, but more items are
 * then taken too early, and again. */
static const double LEAD = 0.1;

Status agenda_create(Pool *pool, MPI_Comm comm, LocalIndex items, Agenda *agenda) {
  *agenda = (Agenda){.pool = pool, .comm = comm};
  ALLOCATE(pool, agenda->latest, items);
  return STATUS_OK;
}

static Status push(Agenda *agenda, AgendaEntry entry) {
  RESERVE(agenda->pool, agenda->heap, agenda->room, agenda->count + 1);
  size_t place = agenda->count++;
  for (; place > 0 && agenda->heap[(place - 1) / 2].due > entry.due; place = (place - 1) / 2)
    agenda->heap[place] = agenda->heap[(place - 1) / 2];
  agenda->heap[place] = entry;
  return STATUS_OK;
}

static AgendaEntry pop(Agenda *agenda) {
  AgendaEntry *heap = agenda->heap;
  const AgendaEntry top = heap[0], moved = heap[--agenda->count];
  size_t place = 0;
  for (size_t child = 1; child < agenda->count; place = child, child = 2 * child + 1) {
    child += heap[child + 1].due < heap[child].due;
    if (!(heap[child].due < moved.due)) break;
    heap[place] = heap[child];
  }
  heap[place] = moved;
  return top;
}

void agenda_add(Agenda *agenda, LocalIndex item, double key, double step) {
  const float lead = (float)(LEAD * step);
  const AgendaEntry entry = {key - lead, lead, item};
  AgendaEntry *latest = agenda->latest + item;
  if (latest->item &&
      (latest->due < entry.due || (latest->due == entry.due && latest->lead <= lead)))
    return;
  *latest = (AgendaEntry){entry.due, lead, true};
  if (agenda->status == STATUS_OK) agenda->status = push(agenda, entry);
}

double agenda_step(const Agenda *agenda, LocalIndex item) {
  return agenda->latest[item].lead / LEAD;
}

/* Takes all that are due by the least key on this rank, and gives that. */
static Status take_due(Agenda *agenda, double *now) {
  while (agenda->count > 0 && agenda->heap[0].due <= *now) {
    const AgendaEntry entry = pop(agenda);
    AgendaEntry *latest = agenda->latest + entry.item;
    if (!latest->item || latest->due != entry.due || latest->lead != entry.lead) continue;
    latest->item = false;
    RESERVE(agenda->pool, agenda->taken, agenda->taken_room, agenda->taken_count + 1);
    agenda->taken[agenda->taken_count++] = entry;
    if (entry.due + entry.lead < *now) *now = entry.due + entry.lead;
  }
  return STATUS_OK;
}

bool agenda_next_round(Agenda *agenda, Status status) {
  double now = INFINITY;
  agenda->taken_count = 0;
  if (agenda->status == STATUS_OK) agenda->status = status;
  if (agenda->status == STATUS_OK) agenda->status = take_due(agenda, &now);
  if (agenda->status != STATUS_OK) now = -INFINITY;
  MPI_Allreduce(MPI_IN_PLACE, &now, 1, MPI_DOUBLE, MPI_MIN, agenda->comm);
  if (isinf(now)) {
    agenda->status = comm_agree(agenda->comm, agenda->status);
    return false;
  }
  while (agenda->taken_count > 0 && agenda->taken[agenda->taken_count - 1].due > now) {
    const AgendaEntry entry = agenda->taken[--agenda->taken_count];
    agenda->latest[entry.item].item = true;
    (void)push(agenda, entry); /* where it was taken from, so there is room */
  }
  return true;
}
