/* Migration: the runs of ids get new ends. */
#include "forest/forest.h"
#include "forest/shuffle.h"
#include "parallel/agree.h"

/* The busiest rank may have this much more than the mean before anything moves. */
static const double TOLERATED_IMBALANCE = 1.02;

typedef struct {
  Shuffle shuffle;
  GlobalId *first; /* of the new runs */
  Leaf *leaves;
  double *rows;
} Move;

static Status prepare_move(Pool *pool, const Forest *forest, Move *move) {
  ALLOCATE(pool, move->first, forest->ranks + 1);
  return shuffle_create(pool, forest->comm, &move->shuffle);
}

static GlobalId overlap(const GlobalId *run, const GlobalId *other) {
  const GlobalId begin = run[0] > other[0] ? run[0] : other[0];
  const GlobalId end = run[1] < other[1] ? run[1] : other[1];
  return end > begin ? end - begin : 0;
}

static Status make_room(const Forest *forest, Move *move) {
  const GlobalId *own = move->first + forest->rank;
  for (int rank = 0; rank < forest->ranks; rank++)
    move->shuffle.received[rank] = (LocalIndex)overlap(own, forest->first + rank);
  ALLOCATE(forest->pool, move->leaves, own[1] - own[0]);
  ALLOCATE(forest->pool, move->rows, (own[1] - own[0]) * forest->width);
  return STATUS_OK;
}

/* A leaf goes to the rank in whose part of the total load it begins. */
static void deal(const Forest *forest, const uint8_t *load, int64_t before, int64_t total,
                 Move *move) {
  for (LocalIndex leaf = 0; leaf < forest->count; leaf++) {
    move->shuffle.sent[(int)((double)before / (double)total * forest->ranks)]++;
    before += load ? load[leaf] : 1;
  }
  for (int rank = 0; rank < forest->ranks; rank++) move->first[rank + 1] = move->shuffle.sent[rank];
  MPI_Allreduce(MPI_IN_PLACE, move->first, forest->ranks + 1, MPI_INT64_T, MPI_SUM, forest->comm);
  for (int rank = 0; rank < forest->ranks; rank++) move->first[rank + 1] += move->first[rank];
}

Status forest_balance(Forest *forest, const uint8_t *load) {
  if (forest->ranks == 1) return STATUS_OK;
  SCRATCH(scratch);
  int64_t own = 0, through, total;
  for (LocalIndex leaf = 0; leaf < forest->count; leaf++) own += load ? load[leaf] : 1;
  MPI_Allreduce(&own, &total, 1, MPI_INT64_T, MPI_SUM, forest->comm);
  if (!comm_any(forest->comm, (double)own * forest->ranks > TOLERATED_IMBALANCE * (double)total))
    return STATUS_OK;
  Move move = {0};
  TRY_ALL(forest->comm, prepare_move(&scratch, forest, &move));
  MPI_Scan(&own, &through, 1, MPI_INT64_T, MPI_SUM, forest->comm);
  deal(forest, load, through - own, total, &move);
  TRY_ALL(forest->comm, make_room(forest, &move));
  shuffle_run(&move.shuffle, sizeof(Leaf), forest->leaves, move.leaves);
  shuffle_run(&move.shuffle, forest->width * sizeof(double), forest->rows, move.rows);
  forest_replace(forest, move.first, move.leaves, move.rows);
  return STATUS_OK;
}
