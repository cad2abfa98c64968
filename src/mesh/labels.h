/* The named parts of a mesh. Small: every rank holds all of it. */
#ifndef HJDG_MESH_LABELS_H
#define HJDG_MESH_LABELS_H

#include "base/pool.h"
#include "base/types.h"

/* A face or cell may lie in several groups, so it carries a label that stands for a set of them.
 * Label 0 is the empty set. */
typedef uint16_t Label;

typedef enum { GROUP_OF_FACES, GROUP_OF_CELLS } GroupKind;

typedef struct {
  GroupKind kind;
  int number;            /* Gmsh's physical tag */
  const char *name;      /* UTF-8; "" if it has none */
  int64_t size;          /* faces or cells in the unrefined mesh */
  int64_t boundary_size; /* those of its faces that lie on the boundary */
  Point (*segments)[2];  /* the ends of its faces; NULL for a group of cells */
} Group;

typedef struct {
  int group_count, label_count;
  Group *groups;
  int *first_member; /* [label_count + 1] into `members` */
  int *members;      /* indices of groups */
} Labels;

/* Finds a group by name or number. One that nothing lies in is a failure too. */
Status labels_find(const Labels *labels, GroupKind kind, const char *name, int *group);

bool labels_contain(const Labels *labels, Label label, int group);

#endif
