#include "arrival/post.h"

#include "parallel/agree.h"
#include "parallel/halo.h"

#include <stdlib.h>
#include <string.h>

enum { TAG = 1 };

/* A message is a list of twins, each followed by its record. */
typedef struct Peer {
  int rank, room, filled; /* in doubles */
  double *outgoing, *incoming;
} Peer;

static int compare_links(const void *a, const void *b) {
  const Link *left = a, *right = b;
  return left->item != right->item ? left->item - right->item : left->rank - right->rank;
}

static int find_or_add_peer(Post *post, int rank) {
  for (int i = 0; i < post->peer_count; i++)
    if (post->peers[i].rank == rank) return i;
  post->peers[post->peer_count].rank = rank;
  return post->peer_count++;
}

Status post_create(Pool *pool, MPI_Comm comm, int width, size_t count, Link *links, Post *post) {
  *post = (Post){.comm = comm, .width = width, .links = links};
  ALLOCATE(pool, post->peers, comm_size(comm));
  for (size_t i = 0; i < count; i++) links[i].rank = find_or_add_peer(post, links[i].rank);
  if (count > 0) qsort(links, count, sizeof *links, compare_links);
  for (size_t i = 0; i < count; i++) {
    if (post->link_count > 0 && !compare_links(links + post->link_count - 1, links + i)) continue;
    links[post->link_count++] = links[i];
    post->peers[links[i].rank].room += 1 + width;
  }
  for (Peer *peer = post->peers; peer < post->peers + post->peer_count; peer++) {
    ALLOCATE(pool, peer->outgoing, peer->room);
    ALLOCATE(pool, peer->incoming, peer->room);
  }
  ALLOCATE(pool, post->requests, 2 * post->peer_count);
  ALLOCATE(pool, post->statuses, 2 * post->peer_count);
  return STATUS_OK;
}

void post_send(Post *post, LocalIndex item, const double *record) {
  size_t low = 0, high = post->link_count;
  while (low < high) {
    const size_t middle = (low + high) / 2;
    if (post->links[middle].item < item)
      low = middle + 1;
    else
      high = middle;
  }
  for (; low < post->link_count && post->links[low].item == item; low++) {
    Peer *peer = post->peers + post->links[low].rank;
    peer->outgoing[peer->filled] = post->links[low].twin;
    memcpy(peer->outgoing + peer->filled + 1, record, post->width * sizeof *record);
    peer->filled += 1 + post->width;
  }
}

void post_deliver(Post *post, Recipient *receive, void *context) {
  const int peers = post->peer_count;
  if (peers == 0) return;
  for (int i = 0; i < peers; i++) {
    const Peer *peer = post->peers + i;
    MPI_Irecv(peer->incoming, peer->room, MPI_DOUBLE, peer->rank, TAG, post->comm,
              post->requests + i);
    MPI_Isend(peer->outgoing, peer->filled, MPI_DOUBLE, peer->rank, TAG, post->comm,
              post->requests + peers + i);
  }
  MPI_Waitall(2 * peers, post->requests, post->statuses);
  for (int i = 0; i < peers; i++) post->peers[i].filled = 0;
  for (int i = 0; i < peers; i++) {
    const double *incoming = post->peers[i].incoming;
    int size;
    MPI_Get_count(post->statuses + i, MPI_DOUBLE, &size);
    for (int at = 0; at < size; at += 1 + post->width)
      receive(context, (LocalIndex)incoming[at], incoming + at + 1);
  }
}

static Status read_addresses(Pool *pool, const Halo *halo, LocalIndex ghosts,
                             CellAddress **addresses) {
  ALLOCATE(pool, *addresses, ghosts);
  for (LocalIndex i = 0; i < ghosts; i++)
    (*addresses)[i] = (CellAddress){(int)halo->ghost[2 * i], (LocalIndex)halo->ghost[2 * i + 1]};
  return STATUS_OK;
}

Status ghost_addresses(Pool *pool, const Domain *domain, CellAddress **addresses) {
  SCRATCH(scratch);
  Halo halo;
  TRY(halo_create(&scratch, domain, 2, &halo));
  for (LocalIndex i = 0; i < halo.shared_count; i++) {
    halo.outgoing[2 * i] = comm_rank(domain->comm);
    halo.outgoing[2 * i + 1] = halo.shared[i];
  }
  TRY(halo_begin(&halo));
  TRY(halo_end(&halo));
  return comm_agree(domain->comm, read_addresses(pool, &halo, domain->ghosts, addresses));
}
