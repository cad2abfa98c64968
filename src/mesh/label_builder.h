/* Collects groups, and gives each set of them one label. */
#ifndef HJDG_MESH_LABEL_BUILDER_H
#define HJDG_MESH_LABEL_BUILDER_H

#include "mesh/index_map.h"
#include "mesh/labels.h"

typedef struct {
  Pool *pool; /* owns `labels` */
  Labels labels;
  size_t group_capacity, label_capacity, member_capacity;
  IndexMap group_of_number, label_of_hash;
} LabelBuilder;

Status label_builder_create(Pool *pool, LabelBuilder *builder);

/* These two create the group if it is new. */
Status label_builder_name(LabelBuilder *builder, GroupKind kind, int number, const char *name);
Status label_builder_add(LabelBuilder *builder, GroupKind kind, int number, Label *label);

/* Makes `label` stand also for the groups of `other`. */
Status label_builder_merge(LabelBuilder *builder, Label other, Label *label);

#endif
