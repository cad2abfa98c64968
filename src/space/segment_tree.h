/* Line segments in a tree of bounding boxes, for distances in about logarithmic time. */
#ifndef HJDG_SPACE_SEGMENT_TREE_H
#define HJDG_SPACE_SEGMENT_TREE_H

#include "base/pool.h"
#include "mesh/geometry.h"

typedef struct SegmentTree SegmentTree;

/* Copies the segments, given as 2 * `count` ends. There must be one; it may be a single point. */
Status segment_tree_create(Pool *pool, size_t count, const Point *ends, SegmentTree **tree);

double segment_tree_distance(const SegmentTree *tree, Point point);

/* For segments that form closed rings: whether an odd number of those surround the point. */
bool segment_tree_encloses(const SegmentTree *tree, Point point);

/* Offers `accept` each segment whose bounding box meets `box`, until it takes one. */
typedef bool SegmentTest(void *context, Point from, Point to);
bool segment_tree_find(const SegmentTree *tree, Bounds box, SegmentTest *accept, void *context);

#endif
