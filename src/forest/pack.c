#include "forest/pack.h"

enum { ROOT, PATH, REGION };
enum { X, Y, NEIGHBOUR, NEIGHBOUR_FACE, LABEL };

void leaf_pack(const Leaf *leaf, int faces, double *row) {
  row[ROOT] = (double)leaf->key.root;
  row[PATH] = (double)leaf->key.path;
  row[REGION] = leaf->region;
  for (int face = 0; face < faces; face++) {
    double *part = row + packed_width(face);
    part[X] = leaf->corner[face].x;
    part[Y] = leaf->corner[face].y;
    part[NEIGHBOUR] = (double)leaf->neighbour[face];
    part[NEIGHBOUR_FACE] = leaf->neighbour_face[face];
    part[LABEL] = leaf->face_label[face];
  }
}

Leaf leaf_unpack(const double *row, int faces) {
  Leaf leaf = {.key = {(GlobalId)row[ROOT], (uint64_t)row[PATH]}, .region = (Label)row[REGION]};
  for (int face = 0; face < faces; face++) {
    const double *part = row + packed_width(face);
    leaf.corner[face] = (Point){part[X], part[Y]};
    leaf.neighbour[face] = (GlobalId)part[NEIGHBOUR];
    leaf.neighbour_face[face] = (uint8_t)part[NEIGHBOUR_FACE];
    leaf.face_label[face] = (Label)part[LABEL];
  }
  return leaf;
}
