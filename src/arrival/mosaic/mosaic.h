/* The open part of the owned cells, as convex fragments in each of which the medium is smooth. Most
 * cells are one fragment. Jumps, kinks and barriers run along the sides of fragments, and so their
 * corners are corners of fragments, wherever they lie in the mesh. */
#ifndef HJDG_ARRIVAL_MOSAIC_MOSAIC_H
#define HJDG_ARRIVAL_MOSAIC_MOSAIC_H

#include "arrival/mosaic/cutter.h"
#include "arrival/mosaic/ground.h"
#include "arrival/mosaic/post.h"
#include "parallel/first_cell.h"
#include "space/cell_map.h"

enum { WALL = -1 };

/* A side runs anticlockwise round its fragment, to the start of the next. It is a wall, or all of
 * it has one twin that runs the other way. Points are relative to the first corner of the cell. */
typedef struct {
  Point start;
  LocalIndex fragment;
  LocalIndex twin; /* WALL, a side, or `side_count` plus a place in `borders` */
} FragmentSide;

typedef struct {
  LocalIndex cell, first_side;
  int32_t region;  /* the earliest origin that covers it, or NO_ORIGIN */
  uint32_t ground; /* where its numbers start */
  float fastest;   /* as in GroundFit; 1 if it is uniform */
  float size;      /* of its cell: the longest face */
  float width;     /* at most that */
  float sag;       /* as in CutPatch */
} Fragment;

/* A segment or a point at which a front starts, within a fragment. */
typedef struct {
  LocalIndex fragment;
  int32_t origin;
  Point ends[2];
} Seed;

typedef struct {
  const Domain *domain;
  const Medium *medium;
  const Origins *origins;
  double tolerance; /* of the geometry and the grounds, and of a time as a share of a crossing */
  Peers peers;

  LocalIndex fragment_count, side_count, border_count;
  int most_sides;             /* of a fragment */
  LocalIndex *first_fragment; /* [cell], and one more */
  bool *plain;                /* [cell]: it holds no barrier, jump or kink */
  Fragment *fragments;        /* and one more, for the end of the sides */
  FragmentSide *sides;
  Address *borders; /* twins on other ranks */
  double *numbers;

  size_t seed_count, seed_room;
  Seed *seeds; /* by fragment, once they are planted */

  LocalIndex first_coarse; /* cell whose medium has more detail than its fragments, or NO_CELL */
} Mosaic;

/* Collective. Fails where H is not fit. The arguments must outlive the result. */
Status mosaic_create(Pool *pool, const Domain *domain, const Medium *medium, const Origins *origins,
                     double tolerance, Mosaic *mosaic);

/* Adds the part of a segment that touches a fragment, if there is one. */
Status mosaic_add_seed(Pool *pool, Mosaic *mosaic, Seed seed);

typedef struct {
  size_t count;
  const Seed *items;
} SeedList;

/* Once they are planted. */
SeedList mosaic_seeds(const Mosaic *mosaic, LocalIndex fragment);

static inline Ground mosaic_ground(const Mosaic *mosaic, LocalIndex fragment) {
  const Fragment *own = mosaic->fragments + fragment;
  return (Ground){mosaic->medium, mosaic->numbers + own->ground, own->fastest > 1};
}

static inline Point mosaic_side_end(const Mosaic *mosaic, LocalIndex side) {
  const Fragment *fragment = mosaic->fragments + mosaic->sides[side].fragment;
  return mosaic->sides[side + 1 < fragment[1].first_side ? side + 1 : fragment->first_side].start;
}

static inline Address mosaic_twin(const Mosaic *mosaic, LocalIndex side) {
  const LocalIndex twin = mosaic->sides[side].twin;
  return twin < mosaic->side_count ? (Address){THIS_RANK, twin}
                                   : mosaic->borders[twin - mosaic->side_count];
}

/* What the points of a cell are relative to. */
static inline Point mosaic_origin(const Mosaic *mosaic, LocalIndex cell) {
  return mosaic->domain->corner[(size_t)cell * mosaic->domain->faces];
}

Point mosaic_centre(const Mosaic *mosaic, LocalIndex fragment);

typedef struct {
  LocalIndex fragment; /* WALL if there is none */
  Point point;
  double distance;
} FragmentPoint;

/* The nearest point of a cell's fragments. */
FragmentPoint mosaic_nearest(const Mosaic *mosaic, LocalIndex cell, Point point);

#endif
