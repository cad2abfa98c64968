#include "parallel/stars.h"

#include "mesh/index_map.h"
#include "parallel/agree.h"
#include "parallel/halo_pattern.h"

#include <string.h>

/* What an owner tells of a cell. A wall's neighbour has the rank NO_NEIGHBOUR. */
typedef struct {
  struct {
    int32_t rank, index;
  } neighbour[MAX_FACES];
  uint8_t neighbour_face[MAX_FACES];
} Links;

typedef struct {
  Pool *pool, *scratch;
  Stars *stars;
  Links *owned_links, *ghost_links;
  PetscSFNode *sources; /* [ghost]: its owner, and its index there */
  size_t capacity;      /* of `sources` */
  LocalIndex fetched;   /* the ghosts whose links are known */
  IndexMap by_source;
} Search;

static Status add_ghost(Search *search, int32_t rank, int32_t index) {
  Stars *stars = search->stars;
  const uint64_t key = key_of_pair(rank, index);
  if (index_map_find(&search->by_source, key) != NOT_FOUND) return STATUS_OK;
  RESERVE(search->scratch, search->sources, search->capacity, stars->ghosts + 1);
  /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): the count is never negative */
  search->sources[stars->ghosts] = (PetscSFNode){.rank = rank, .index = index};
  return index_map_set(search->scratch, &search->by_source, key,
                       stars->domain->owned + stars->ghosts++);
}

static Status list_addresses(Pool *pool, const Domain *domain, uint64_t **addresses) {
  const int rank = comm_rank(domain->comm);
  ALLOCATE(pool, *addresses, (size_t)domain->owned + domain->ghosts);
  for (LocalIndex cell = 0; cell < domain->owned; cell++)
    (*addresses)[cell] = key_of_pair(rank, cell);
  return STATUS_OK;
}

static Status describe_domain(Search *search, const uint64_t *addresses) {
  const Domain *domain = search->stars->domain;
  ALLOCATE(search->scratch, search->owned_links, domain->owned);
  for (LocalIndex cell = 0; cell < domain->owned; cell++)
    for (int face = 0; face < domain->faces; face++) {
      const CellCorner across = stars_across(search->stars, cell, face);
      Links *links = &search->owned_links[cell];
      links->neighbour[face].rank =
          across.cell < 0 ? across.cell : key_high(addresses[across.cell]);
      links->neighbour[face].index = across.cell < 0 ? 0 : key_low(addresses[across.cell]);
      links->neighbour_face[face] = (uint8_t)across.corner;
    }
  for (LocalIndex cell = domain->owned; cell < domain->owned + domain->ghosts; cell++)
    TRY(add_ghost(search, key_high(addresses[cell]), key_low(addresses[cell])));
  return STATUS_OK;
}

static Status make_room(Search *search) {
  Stars *stars = search->stars;
  const size_t slots = (size_t)stars->ghosts * stars->domain->faces;
  RESIZE(search->scratch, search->ghost_links, stars->ghosts);
  RESIZE(search->pool, stars->ghost_neighbour, slots);
  RESIZE(search->pool, stars->ghost_neighbour_face, slots);
  return STATUS_OK;
}

static LocalIndex find_cell(const Search *search, int own_rank, int32_t rank, int32_t index) {
  if (rank == NO_NEIGHBOUR) return NO_NEIGHBOUR;
  if (rank == own_rank) return index;
  const LocalIndex ghost = index_map_find(&search->by_source, key_of_pair(rank, index));
  return ghost == NOT_FOUND ? NOT_HELD : ghost;
}

/* Collective. Learns the links of the newest ghosts, and restates those of all as indices. */
static Status fetch_links(Search *search) {
  Stars *stars = search->stars;
  const Domain *domain = stars->domain;
  const int rank = comm_rank(domain->comm);
  TRY_ALL(domain->comm, make_room(search));
  TRY(halo_pattern_fetch(domain, stars->ghosts - search->fetched, search->sources + search->fetched,
                         sizeof(Links), search->owned_links,
                         search->ghost_links + search->fetched));
  search->fetched = stars->ghosts;
  for (LocalIndex ghost = 0; ghost < stars->ghosts; ghost++)
    for (int face = 0; face < domain->faces; face++) {
      const Links *links = &search->ghost_links[ghost];
      const size_t slot = (size_t)ghost * domain->faces + face;
      stars->ghost_neighbour[slot] =
          find_cell(search, rank, links->neighbour[face].rank, links->neighbour[face].index);
      stars->ghost_neighbour_face[slot] = links->neighbour_face[face];
    }
  return STATUS_OK;
}

/* Adds the cells that border on the known part of a star. */
static Status extend_star(Search *search, CellCorner start) {
  const Stars *stars = search->stars;
  const Domain *domain = stars->domain;
  for (StarWalk walk = star_walk(start); walk.at.cell >= 0; star_advance(stars, &walk))
    for (int backwards = 0; backwards <= 1; backwards++) {
      const int face = star_exit(domain->faces, walk.at, backwards);
      if (stars_across(stars, walk.at.cell, face).cell != NOT_HELD) continue;
      const Links *links = &search->ghost_links[walk.at.cell - domain->owned];
      TRY(add_ghost(search, links->neighbour[face].rank, links->neighbour[face].index));
    }
  return STATUS_OK;
}

/* Of the owned cells at the border, and of the first `ghosts` ghosts. */
static Status extend_stars(Search *search, LocalIndex ghosts) {
  const Domain *domain = search->stars->domain;
  const HaloPattern *border = domain->halo_pattern;
  for (LocalIndex i = 0; i < border->shared_count + ghosts; i++) {
    const LocalIndex cell =
        i < border->shared_count ? border->shared[i] : domain->owned + i - border->shared_count;
    for (int corner = 0; corner < domain->faces; corner++)
      TRY(extend_star(search, (CellCorner){cell, corner}));
  }
  return STATUS_OK;
}

static Status list_in_order(Pool *pool, LocalIndex count, LocalIndex **order) {
  ALLOCATE(pool, *order, count);
  for (LocalIndex i = 0; i < count; i++) (*order)[i] = i;
  return STATUS_OK;
}

static Status create_pattern(Search *search) {
  Domain wide = *search->stars->domain;
  LocalIndex *order = NULL;
  wide.ghosts = search->stars->ghosts;
  TRY_ALL(wide.comm, list_in_order(search->scratch, wide.owned, &order));
  TRY(halo_pattern_create(search->pool, search->sources, order, &wide));
  search->stars->halo_pattern = wide.halo_pattern;
  return STATUS_OK;
}

Status stars_create(Pool *pool, const Domain *domain, int rings, Stars *stars) {
  SCRATCH(scratch);
  *stars = (Stars){.domain = domain, .halo_pattern = domain->halo_pattern};
  if (!comm_any(domain->comm, domain->ghosts > 0)) return STATUS_OK;
  Search search = {.pool = pool, .scratch = &scratch, .stars = stars};
  uint64_t *addresses = NULL;
  TRY_ALL(domain->comm, list_addresses(&scratch, domain, &addresses));
  TRY(halo_pattern_mirror(domain, addresses, sizeof *addresses));
  TRY_ALL(domain->comm, describe_domain(&search, addresses));
  for (int ring = 0; ring < rings; ring++) {
    const LocalIndex inner_ghosts = ring > 0 ? stars->ghosts : 0;
    do {
      TRY(fetch_links(&search));
      TRY_ALL(domain->comm, extend_stars(&search, inner_ghosts));
    } while (comm_any(domain->comm, stars->ghosts > search.fetched));
  }
  return create_pattern(&search);
}

Status stars_halo_create(Pool *pool, const Stars *stars, int width, Halo *halo) {
  Domain wide = *stars->domain;
  wide.ghosts = stars->ghosts;
  wide.halo_pattern = stars->halo_pattern;
  return halo_create(pool, &wide, width, halo);
}
