/* Sends short records to a few other ranks, and to this one. A halo sends all of its cells every
 * time, which a march of many thousand rounds cannot afford. */
#ifndef HJDG_ARRIVAL_MOSAIC_POST_H
#define HJDG_ARRIVAL_MOSAIC_POST_H

#include "parallel/domain.h"

enum { THIS_RANK = 0 }; /* as a peer */

typedef struct {
  int32_t peer;
  LocalIndex index; /* on that rank */
} Address;

/* This rank, and those that own its ghosts. */
typedef struct {
  const Domain *domain;
  int count, *ranks;
  Address *ghosts;
} Peers;

/* Collective. */
Status peers_create(Pool *pool, const Domain *domain, Peers *peers);

/* Of an owned cell or a ghost. */
static inline Address peers_cell(const Peers *peers, LocalIndex cell) {
  const LocalIndex owned = peers->domain->owned;
  return cell < owned ? (Address){THIS_RANK, cell} : peers->ghosts[cell - owned];
}

typedef struct {
  Pool *pool;
  const Peers *peers;
  size_t size; /* of a record: a multiple of 8 */
  struct Mailbox *boxes;
  MPI_Request *requests;
  MPI_Status *statuses;
  Status status; /* not OK if a record was dropped for lack of memory */
} Post;

Status post_create(Pool *pool, const Peers *peers, size_t size, Post *post);

void post_send(Post *post, int peer, const void *record);

/* Collective. Calls `receive`, which must not send, for each record that was sent to this rank.
 * Those from one peer come in their order. */
typedef void Recipient(void *context, int peer, const void *record);
void post_deliver(Post *post, Recipient *receive, void *context);

#endif
