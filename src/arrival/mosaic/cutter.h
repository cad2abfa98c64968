/* Cuts a cell into convex patches in each of which the formulas are smooth: along the breaks of the
 * fields, and along the curves where a switch changes branch. A curve is followed by chords. Two
 * halves that turn out to hold the same medium are joined again. */
#ifndef HJDG_ARRIVAL_MOSAIC_CUTTER_H
#define HJDG_ARRIVAL_MOSAIC_CUTTER_H

#include "arrival/mosaic/branches.h"
#include "arrival/mosaic/convex.h"

enum { NO_ORIGIN = -1 };

/* Where and when a front starts. */
typedef struct {
  double time;
  Expr formula;    /* that is at most 0 where it starts; EXPR_NONE for a point */
  Sampler *region; /* of that formula; NULL for a point */
  Point point;
  bool may_be_empty; /* a region may then miss the mesh */
  const char *place; /* for messages */

  /* What the cutter has seen of a region on this rank. */
  bool met;     /* it holds a part of the mesh, open or not */
  bool covered; /* some of that lies in an earlier region */
} Origin;

/* The regions come first. */
typedef struct {
  int count, regions;
  Origin *items;
} Origins;

static inline double origins_earliest(const Origins *origins) {
  double earliest = INFINITY;
  for (int i = 0; i < origins->count; i++) earliest = fmin(earliest, origins->items[i].time);
  return earliest;
}

typedef struct {
  Convex shape;
  Point anchor;
  bool open;   /* outside the obstacle */
  int region;  /* the earliest that covers it, or NO_ORIGIN */
  double sag;  /* how far the true curves may lie from its edges */
  size_t held; /* where its branches are in the cutter's list */
} CutPatch;

/* A segment or point at which the formula of a region touches 0. */
typedef struct {
  Point ends[2];
  int region;
} Contact;

typedef struct {
  Pool *pool;
  const Medium *medium;
  const Origins *origins;
  double tolerance;    /* of a chord's sag, as a share of the cell, and of a kink in a blend */
  size_t most_patches; /* of a cell */
  Branches branches;   /* the medium's parts, then two formulas for the obstacle and each region */
  int parts, medium_length; /* none if the medium changes; the instructions that they take */
  bool has_sets;

  /* Of the last cell. Points are relative to its first corner. */
  double size, snap; /* its longest face; a distance that counts as none */
  bool crowded;      /* it needs more patches, and so is not cut at all where the fields break */
  bool plain;        /* it is open, and its medium is one smooth function */
  size_t patch_count, line_count, contact_count, held_count, field_cuts;
  size_t patch_room, line_room, contact_room, held_room;
  CutPatch *patches;
  CutLine *lines; /* by number; the faces come first, and their normals point inwards */
  Contact *contacts;
  double *held;
} Cutter;

Status cutter_create(Pool *pool, const Medium *medium, const Origins *origins, double tolerance,
                     size_t most_patches, Cutter *cutter);

/* Makes a whole cell the one in hand. An interval becomes a thin strip round y = 0. */
Status cutter_begin(Cutter *cutter, const Domain *domain, LocalIndex cell, Convex *whole);

/* Fails if the formula of a region is not finite. */
Status cutter_cut(Cutter *cutter, const Convex *whole);

/* Splits a polygon of the cell in hand along a new line. `*split` is as in convex_split. */
Status cutter_split(Cutter *cutter, const Convex *shape, CutLine line, Convex parts[2],
                    bool *split);

/* The coefficients of a patch's medium at points in or near it. */
void cutter_describe(Cutter *cutter, const CutPatch *patch, int count, const Point *points,
                     double *coefficients);

#endif
