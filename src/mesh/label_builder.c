#include "mesh/label_builder.h"

#include "base/hash.h"

enum { MAX_GROUPS = UINT16_MAX, MAX_LABELS = UINT16_MAX, MAX_GROUPS_IN_LABEL = 256 };

Status label_builder_create(Pool *pool, LabelBuilder *builder) {
  *builder = (LabelBuilder){.pool = pool, .labels.label_count = 1};
  RESERVE(pool, builder->labels.groups, builder->group_capacity, 1);
  RESERVE(pool, builder->labels.first_member, builder->label_capacity, 2);
  RESERVE(pool, builder->labels.members, builder->member_capacity, 1);
  return STATUS_OK;
}

static Status find_or_create(LabelBuilder *builder, GroupKind kind, int number, int *group) {
  Labels *labels = &builder->labels;
  const uint64_t key = key_of_pair(kind, number);
  *group = index_map_find(&builder->group_of_number, key);
  if (*group != NOT_FOUND) return STATUS_OK;
  if (labels->group_count == MAX_GROUPS)
    FAIL(STATUS_INPUT, "more than the limit of %d physical groups; merge some", MAX_GROUPS);
  RESERVE(builder->pool, labels->groups, builder->group_capacity, labels->group_count + 1);
  *group = labels->group_count++;
  labels->groups[*group] = (Group){.kind = kind, .number = number, .name = ""};
  return index_map_set(builder->pool, &builder->group_of_number, key, *group);
}

Status label_builder_name(LabelBuilder *builder, GroupKind kind, int number, const char *name) {
  int group;
  char *copy;
  TRY(find_or_create(builder, kind, number, &group));
  TRY(pool_format(builder->pool, &copy, "%s", name));
  builder->labels.groups[group].name = copy;
  return STATUS_OK;
}

static Status append_label(LabelBuilder *builder, Label base, int group) {
  Labels *labels = &builder->labels;
  const int first = labels->first_member[base], count = labels->first_member[base + 1] - first;
  const int end = labels->first_member[labels->label_count];
  if (count == MAX_GROUPS_IN_LABEL)
    FAIL(STATUS_INPUT, "an element lies in more than the limit of %d physical groups; merge some",
         MAX_GROUPS_IN_LABEL);
  if (labels->label_count == MAX_LABELS)
    FAIL(STATUS_INPUT, "more than the limit of %d combinations of physical groups; merge some",
         MAX_LABELS);
  RESERVE(builder->pool, labels->first_member, builder->label_capacity, labels->label_count + 2);
  RESERVE(builder->pool, labels->members, builder->member_capacity, end + count + 1);
  memcpy(labels->members + end, labels->members + first, count * sizeof *labels->members);
  labels->members[end + count] = group;
  labels->first_member[++labels->label_count] = end + count + 1;
  return STATUS_OK;
}

static Status add_group(LabelBuilder *builder, int group, Label *label) {
  const Labels *labels = &builder->labels;
  if (labels_contain(labels, *label, group)) return STATUS_OK;
  uint64_t hash = hash_word(0, group); /* a sum, so that the order of the members is no matter */
  for (int i = labels->first_member[*label]; i < labels->first_member[*label + 1]; i++)
    hash += hash_word(0, labels->members[i]);
  LocalIndex found = index_map_find(&builder->label_of_hash, hash);
  if (found == NOT_FOUND) {
    found = labels->label_count;
    TRY(append_label(builder, *label, group));
    TRY(index_map_set(builder->pool, &builder->label_of_hash, hash, found));
  }
  *label = (Label)found;
  return STATUS_OK;
}

Status label_builder_add(LabelBuilder *builder, GroupKind kind, int number, Label *label) {
  int group;
  TRY(find_or_create(builder, kind, number, &group));
  return add_group(builder, group, label);
}

Status label_builder_merge(LabelBuilder *builder, Label other, Label *label) {
  const Labels *labels = &builder->labels;
  if (*label == 0) *label = other;
  if (*label == other) return STATUS_OK;
  for (int i = labels->first_member[other]; i < labels->first_member[other + 1]; i++)
    TRY(add_group(builder, labels->members[i], label));
  return STATUS_OK;
}
