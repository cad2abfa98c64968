/* Short arcs in a strip tree, for distances in logarithmic time. A strip hugs a smooth curve far
 * more closely than a box does, so even a distant point looks at few arcs. */
#ifndef HJDG_DISTANCE_ARC_TREE_H
#define HJDG_DISTANCE_ARC_TREE_H

#include "base/pool.h"
#include "edit/distance/images.h"

/* The parabola through three points. They may be in line, or all the same. */
typedef struct {
  Point start, middle, end;
} CurveArc;

typedef struct ArcTree ArcTree;

/* Reorders the arcs, which must outlive the tree, as must `images`. There must be one. */
Status arc_tree_create(Pool *pool, size_t count, CurveArc *arcs, const Images *images,
                       ArcTree **created);

/* From each point to the nearest arc, or image of one. */
void arc_tree_distances(const ArcTree *tree, int count, const Point *points, double *distances);

#endif
