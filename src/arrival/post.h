/* Sends short records about a few of the items that ranks share. A halo sends all of its cells
 * every time, which a march of many thousand rounds cannot afford. */
#ifndef HJDG_ARRIVAL_POST_H
#define HJDG_ARRIVAL_POST_H

#include "parallel/domain.h"

/* An item on this rank, and its twin on another. The twin must have the link back. */
typedef struct {
  LocalIndex item, twin;
  int rank;
} Link;

typedef struct {
  MPI_Comm comm;
  int width; /* doubles in a record */
  size_t link_count;
  Link *links; /* by item; `rank` is an index into `peers` */
  int peer_count;
  struct Peer *peers;
  MPI_Request *requests;
  MPI_Status *statuses;
} Post;

/* Keeps and reorders `links`, in which repeats are fine. */
Status post_create(Pool *pool, MPI_Comm comm, int width, size_t count, Link *links, Post *post);

/* To all the twins of an item, at most once between deliveries. */
void post_send(Post *post, LocalIndex item, const double *record);

/* Collective. Calls `receive` for each record that was sent to this rank. */
typedef void Recipient(void *context, LocalIndex item, const double *record);
void post_deliver(Post *post, Recipient *receive, void *context);

typedef struct {
  int rank;
  LocalIndex cell;
} CellAddress;

/* Collective. Where each ghost is owned. */
Status ghost_addresses(Pool *pool, const Domain *domain, CellAddress **addresses);

#endif
