#include "arrival/mosaic/post.h"

#include "parallel/agree.h"
#include "parallel/halo.h"

#include <string.h>

/* Records go in messages of this many, so that receiving needs no more memory. A shorter message
 * is the last of a delivery. */
enum { RECORDS_PER_MESSAGE = 256, TAG = 1 };

typedef struct Mailbox {
  size_t filled, room, sent; /* in bytes */
  char *outgoing, *incoming;
  bool sending, receiving;
} Mailbox;

static Status read_addresses(Pool *pool, const Halo *halo, Peers *peers) {
  const Domain *domain = peers->domain;
  ALLOCATE(pool, peers->ghosts, domain->ghosts);
  ALLOCATE(pool, peers->ranks, comm_size(domain->comm));
  peers->ranks[peers->count++] = comm_rank(domain->comm);
  for (LocalIndex i = 0; i < domain->ghosts; i++) {
    int peer = 0;
    while (peer < peers->count && peers->ranks[peer] != (int)halo->ghost[2 * i]) peer++;
    if (peer == peers->count) peers->ranks[peers->count++] = (int)halo->ghost[2 * i];
    peers->ghosts[i] = (Address){peer, (LocalIndex)halo->ghost[2 * i + 1]};
  }
  return STATUS_OK;
}

Status peers_create(Pool *pool, const Domain *domain, Peers *peers) {
  SCRATCH(scratch);
  Halo halo;
  *peers = (Peers){.domain = domain};
  TRY(halo_create(&scratch, domain, 2, &halo));
  for (LocalIndex i = 0; i < halo.shared_count; i++) {
    halo.outgoing[2 * i] = comm_rank(domain->comm);
    halo.outgoing[2 * i + 1] = halo.shared[i];
  }
  TRY(halo_begin(&halo));
  TRY(halo_end(&halo));
  return comm_agree(domain->comm, read_addresses(pool, &halo, peers));
}

Status post_create(Pool *pool, const Peers *peers, size_t size, Post *post) {
  *post = (Post){.pool = pool, .peers = peers, .size = size};
  ALLOCATE(pool, post->boxes, peers->count);
  ALLOCATE(pool, post->requests, 2 * peers->count);
  ALLOCATE(pool, post->statuses, 2 * peers->count);
  for (Mailbox *box = post->boxes; box < post->boxes + peers->count; box++) {
    box->room = RECORDS_PER_MESSAGE * size;
    ALLOCATE(pool, box->outgoing, box->room);
    ALLOCATE(pool, box->incoming, box->room);
  }
  return STATUS_OK;
}

void post_send(Post *post, int peer, const void *record) {
  Mailbox *box = post->boxes + peer;
  if (box->filled == box->room) {
    char *moved = pool_resize(post->pool, box->outgoing, 2, box->room);
    if (!moved) post->status = STATUS_SYSTEM;
    if (!moved) return;
    box->outgoing = moved;
    box->room *= 2;
  }
  memcpy(box->outgoing + box->filled, record, post->size);
  box->filled += post->size;
}

/* Returns whether more is to come. */
static bool exchange(Post *post, Recipient *receive, void *context) {
  const Peers *peers = post->peers;
  const size_t full = RECORDS_PER_MESSAGE * post->size;
  bool more = false;
  for (int peer = 1; peer < peers->count; peer++) {
    Mailbox *box = post->boxes + peer;
    MPI_Request *pair = post->requests + 2 * (peer - 1);
    const size_t size = box->filled - box->sent < full ? box->filled - box->sent : full;
    pair[0] = pair[1] = MPI_REQUEST_NULL;
    if (box->receiving)
      MPI_Irecv(box->incoming, (int)full, MPI_BYTE, peers->ranks[peer], TAG, peers->domain->comm,
                pair);
    if (box->sending)
      MPI_Isend(box->outgoing + box->sent, (int)size, MPI_BYTE, peers->ranks[peer], TAG,
                peers->domain->comm, pair + 1);
    box->sent += size;
    more |= box->sending &= size == full;
  }
  MPI_Waitall(2 * (peers->count - 1), post->requests, post->statuses);
  for (int peer = 1; peer < peers->count; peer++) {
    Mailbox *box = post->boxes + peer;
    int size = 0;
    if (box->receiving) MPI_Get_count(post->statuses + 2 * (peer - 1), MPI_BYTE, &size);
    for (size_t at = 0; at < (size_t)size; at += post->size)
      receive(context, peer, box->incoming + at);
    more |= box->receiving = (size_t)size == full;
  }
  return more;
}

void post_deliver(Post *post, Recipient *receive, void *context) {
  const int count = post->peers->count;
  for (size_t at = 0; at < post->boxes[THIS_RANK].filled; at += post->size)
    receive(context, THIS_RANK, post->boxes[THIS_RANK].outgoing + at);
  for (Mailbox *box = post->boxes; box < post->boxes + count; box++)
    box->sending = box->receiving = true;
  while (count > 1 && exchange(post, receive, context)) continue;
  for (Mailbox *box = post->boxes; box < post->boxes + count; box++) box->filled = box->sent = 0;
}
