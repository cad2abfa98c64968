#include "arrival/mosaic/stitching.h"

#include "parallel/agree.h"

enum { NONE = -1 };

/* An overlap counts from so many times the distance that the cutter takes for none. */
static const double LEAST_OVERLAP = 4;

/* Places on a line are shares of its face, or of the cell's size. */
typedef struct Edge {
  Point start;
  double from, to;
  float slack;            /* the least overlap */
  LocalIndex line, next;  /* in the list of its line and direction, by rising place */
  LocalIndex first_joint; /* the others follow it */
  LocalIndex joints;
} Edge;

/* The overlap of two edges, the first of which has rising places. */
typedef struct Joint {
  double from, to;
  LocalIndex side[2];
} Joint;

Status stitching_create(Pool *pool, Mosaic *mosaic, Stitching *stitching) {
  const size_t slots = (size_t)mosaic->domain->owned * mosaic->domain->faces;
  *stitching = (Stitching){.pool = pool, .mosaic = mosaic};
  ALLOCATE(pool, stitching->on_face, slots);
  for (size_t i = 0; i < slots; i++) stitching->on_face[i] = NONE;
  RESERVE(pool, stitching->edges, stitching->edge_room, 4 * slots + 1);
  RESERVE(pool, stitching->joints, stitching->joint_room, 2 * slots + 1);
  return STATUS_OK;
}

Status stitching_add_fragment(Stitching *stitching, const Cutter *cutter, const Convex *shape) {
  if (stitching->edge_count > INT32_MAX / 4)
    FAIL(STATUS_INPUT, "the cells of one rank have too many sides to index; use more ranks");
  RESERVE(stitching->pool, stitching->edges, stitching->edge_room,
          stitching->edge_count + shape->count);
  for (int i = 0; i < shape->count; i++) {
    const CutLine line = cutter->lines[shape->line[i]];
    const double square = point_dot(line.normal, line.normal);
    stitching->edges[stitching->edge_count++] = (Edge){
        shape->corner[i],
        point_cross(point_difference(shape->corner[i], line.point), line.normal) / square,
        point_cross(point_difference(convex_next(shape, i), line.point), line.normal) / square,
        (float)(LEAST_OVERLAP * cutter->snap / sqrt(square)), .line = shape->line[i]};
  }
  return STATUS_OK;
}

static double low_of(const Edge *edge) { return edge->from < edge->to ? edge->from : edge->to; }
static double high_of(const Edge *edge) { return edge->from < edge->to ? edge->to : edge->from; }

static void enlist(Edge *edges, LocalIndex *head, LocalIndex edge) {
  while (*head != NONE && low_of(edges + *head) < low_of(edges + edge)) head = &edges[*head].next;
  edges[edge].next = *head;
  *head = edge;
}

static Status join_lists(Stitching *stitching, LocalIndex first, LocalIndex second) {
  while (first != NONE && second != NONE) {
    Edge *pair[2] = {stitching->edges + first, stitching->edges + second};
    const Joint joint = {fmax(low_of(pair[0]), low_of(pair[1])),
                         fmin(high_of(pair[0]), high_of(pair[1])),
                         {NONE, NONE}};
    if (joint.to - joint.from > fmaxf(pair[0]->slack, pair[1]->slack)) {
      RESERVE(stitching->pool, stitching->joints, stitching->joint_room,
              stitching->joint_count + 1);
      for (int i = 0; i < 2; i++)
        if (pair[i]->joints++ == 0) pair[i]->first_joint = (LocalIndex)stitching->joint_count;
      stitching->joints[stitching->joint_count++] = joint;
    }
    if (high_of(pair[0]) == joint.to) first = pair[0]->next;
    if (high_of(pair[1]) == joint.to) second = pair[1]->next;
  }
  return STATUS_OK;
}

/* The places on a face run as they do in the cell with the lower id, on any partition. */
static bool leads(const Domain *domain, LocalIndex cell, int face) {
  const size_t slot = (size_t)cell * domain->faces + face;
  const LocalIndex other = domain->neighbour[slot];
  return other == cell ? face < domain->neighbour_face[slot] : domain->id[cell] < domain->id[other];
}

Status stitching_end_cell(Stitching *stitching, const Cutter *cutter, LocalIndex cell) {
  const Mosaic *mosaic = stitching->mosaic;
  const Domain *domain = mosaic->domain;
  if (mosaic->first_fragment[cell] == mosaic->fragment_count) return STATUS_OK;
  const size_t heads = 2 * (cutter->line_count - MAX_FACES);
  RESERVE(stitching->pool, stitching->on_line, stitching->head_room, heads);
  for (size_t i = 0; i < heads; i++) stitching->on_line[i] = NONE;
  for (LocalIndex i = mosaic->fragments[mosaic->first_fragment[cell]].first_side;
       (size_t)i < stitching->edge_count; i++) {
    Edge *edge = stitching->edges + i;
    const size_t slot = (size_t)cell * domain->faces + edge->line;
    if (edge->line >= MAX_FACES)
      enlist(stitching->edges,
             stitching->on_line + 2 * (edge->line - MAX_FACES) + (edge->from > edge->to), i);
    if (edge->line >= domain->faces || domain->neighbour[slot] == NO_NEIGHBOUR) continue;
    if (!leads(domain, cell, edge->line)) edge->from = 1 - edge->from, edge->to = 1 - edge->to;
    enlist(stitching->edges, stitching->on_face + slot, i);
  }
  for (size_t i = 0; i < heads; i += 2)
    TRY(join_lists(stitching, stitching->on_line[i], stitching->on_line[i + 1]));
  return STATUS_OK;
}

/* An edge on a face between ranks, or later a side there, for the cell across. */
typedef struct {
  LocalIndex slot, side;
  int32_t joint; /* counted along the face */
  float slack;
  double from, to;
} Notice;

typedef struct {
  Stitching *stitching;
  LocalIndex *across; /* [cell][face]: the other rank's edges, and later its first joint */
  Status status;
} Border;

static Status add_foreign_edge(Border *border, const Notice *told) {
  Stitching *stitching = border->stitching;
  RESERVE(stitching->pool, stitching->edges, stitching->edge_room, stitching->edge_count + 1);
  stitching->edges[stitching->edge_count] =
      (Edge){.from = told->from, .to = told->to, .slack = told->slack};
  enlist(stitching->edges, border->across + told->slot, (LocalIndex)stitching->edge_count++);
  return STATUS_OK;
}

static void receive_edge(void *context, int peer, const void *record) {
  (void)peer;
  Border *border = context;
  if (border->status == STATUS_OK) border->status = add_foreign_edge(border, record);
}

static Address slot_across(const Mosaic *mosaic, LocalIndex slot) {
  const Domain *domain = mosaic->domain;
  const Address cell = peers_cell(&mosaic->peers, domain->neighbour[slot]);
  return (Address){cell.peer, cell.index * domain->faces + domain->neighbour_face[slot]};
}

static void send_edges(const Stitching *stitching, Post *post, LocalIndex *across) {
  const Domain *domain = stitching->mosaic->domain;
  for (LocalIndex slot = 0; domain->ghosts > 0 && slot < domain->owned * domain->faces; slot++) {
    if (domain->neighbour[slot] < domain->owned) continue;
    const Address to = slot_across(stitching->mosaic, slot);
    across[slot] = NONE;
    for (LocalIndex i = stitching->on_face[slot]; i != NONE; i = stitching->edges[i].next) {
      const Edge *edge = stitching->edges + i;
      post_send(post, to.peer,
                &(Notice){to.index, .slack = edge->slack, .from = edge->from, .to = edge->to});
    }
  }
}

/* Of a face between ranks, `on_face` then gives the number of joints. */
static Status join_faces(Border *border) {
  Stitching *stitching = border->stitching;
  Mosaic *mosaic = stitching->mosaic;
  const Domain *domain = mosaic->domain;
  for (LocalIndex slot = 0; slot < domain->owned * domain->faces; slot++) {
    const LocalIndex other = domain->neighbour[slot], first = (LocalIndex)stitching->joint_count;
    const LocalIndex its_slot = other * domain->faces + domain->neighbour_face[slot];
    if (other != NO_NEIGHBOUR && other < domain->owned && slot < its_slot)
      TRY(join_lists(stitching, stitching->on_face[slot], stitching->on_face[its_slot]));
    if (other < domain->owned) continue;
    TRY(join_lists(stitching, stitching->on_face[slot], border->across[slot]));
    border->across[slot] = first;
    mosaic->border_count += stitching->on_face[slot] = (LocalIndex)stitching->joint_count - first;
  }
  return STATUS_OK;
}

static void add_side(Mosaic *mosaic, LocalIndex fragment, const Edge *edge, Point end,
                     double place) {
  const Point start =
      place == edge->from
          ? edge->start
          : point_between(edge->start, end, (place - edge->from) / (edge->to - edge->from));
  mosaic->sides[mosaic->side_count++] = (FragmentSide){start, fragment, WALL};
}

static void divide_edge(Stitching *stitching, LocalIndex fragment, const Edge *edge, Point end) {
  Mosaic *mosaic = stitching->mosaic;
  const bool falls = edge->from > edge->to;
  double reached = edge->from;
  for (LocalIndex i = 0; i < edge->joints; i++) {
    Joint *joint = stitching->joints + edge->first_joint + (falls ? edge->joints - 1 - i : i);
    const double from = falls ? joint->to : joint->from;
    if (fabs(from - reached) > edge->slack) {
      add_side(mosaic, fragment, edge, end, reached);
      reached = from;
    }
    joint->side[falls] = mosaic->side_count;
    add_side(mosaic, fragment, edge, end, reached);
    reached = falls ? joint->from : joint->to;
  }
  if (edge->joints == 0 || fabs(edge->to - reached) > edge->slack)
    add_side(mosaic, fragment, edge, end, reached);
}

static Status make_sides(Pool *pool, Stitching *stitching) {
  Mosaic *mosaic = stitching->mosaic;
  ALLOCATE(pool, mosaic->sides, stitching->edge_count + 4 * stitching->joint_count);
  ALLOCATE(pool, mosaic->borders, mosaic->border_count);
  for (LocalIndex fragment = 0; fragment < mosaic->fragment_count; fragment++) {
    const Edge *first = stitching->edges + mosaic->fragments[fragment].first_side;
    const Edge *end = stitching->edges + mosaic->fragments[fragment + 1].first_side;
    mosaic->fragments[fragment].first_side = mosaic->side_count;
    for (const Edge *edge = first; edge < end; edge++)
      divide_edge(stitching, fragment, edge, (edge + 1 < end ? edge + 1 : first)->start);
    const int sides = mosaic->side_count - mosaic->fragments[fragment].first_side;
    if (sides > mosaic->most_sides) mosaic->most_sides = sides;
  }
  mosaic->fragments[mosaic->fragment_count].first_side = mosaic->side_count;
  for (size_t i = 0; i < stitching->joint_count; i++) {
    const LocalIndex *side = stitching->joints[i].side;
    for (int j = 0; j < 2 && side[0] != NONE && side[1] != NONE; j++)
      mosaic->sides[side[j]].twin = side[!j];
  }
  return STATUS_OK;
}

static LocalIndex own_side(const Border *border, LocalIndex slot, int32_t joint) {
  const LocalIndex *side = border->stitching->joints[border->across[slot] + joint].side;
  return side[side[0] == NONE];
}

static void receive_side(void *context, int peer, const void *record) {
  const Border *border = context;
  const Notice *told = record;
  Mosaic *mosaic = border->stitching->mosaic;
  mosaic->sides[own_side(border, told->slot, told->joint)].twin =
      mosaic->side_count + mosaic->border_count;
  mosaic->borders[mosaic->border_count++] = (Address){peer, told->side};
}

static void link_borders(Border *border, Post *post) {
  Mosaic *mosaic = border->stitching->mosaic;
  const Domain *domain = mosaic->domain;
  for (LocalIndex slot = 0; domain->ghosts > 0 && slot < domain->owned * domain->faces; slot++) {
    if (domain->neighbour[slot] < domain->owned) continue;
    const Address to = slot_across(mosaic, slot);
    for (int32_t i = 0; i < border->stitching->on_face[slot]; i++)
      post_send(post, to.peer, &(Notice){to.index, own_side(border, slot, i), .joint = i});
  }
  mosaic->border_count = 0;
  post_deliver(post, receive_side, border);
}

static Status prepare_border(Border *border, Post *post) {
  Stitching *stitching = border->stitching;
  const Domain *domain = stitching->mosaic->domain;
  ALLOCATE(stitching->pool, border->across, (size_t)domain->owned * domain->faces);
  return post_create(stitching->pool, &stitching->mosaic->peers, sizeof(Notice), post);
}

Status stitching_finish(Pool *pool, Stitching *stitching) {
  MPI_Comm comm = stitching->mosaic->domain->comm;
  Border border = {.stitching = stitching};
  Post post;
  const Status prepared = prepare_border(&border, &post);
  TRY_ALL(comm, prepared);
  TRY(prepared);
  send_edges(stitching, &post, border.across);
  post_deliver(&post, receive_edge, &border);
  TRY_ALL(comm, post.status != STATUS_OK ? post.status : border.status);
  TRY_ALL(comm, join_faces(&border));
  TRY_ALL(comm, make_sides(pool, stitching));
  link_borders(&border, &post);
  return comm_agree(comm, post.status);
}
