#include "mesh/labels.h"

#include "base/text.h"

#include <stdio.h>
#include <string.h>

/* From the closest match to the loosest. */
typedef enum { BY_NAME, BY_NUMBER, BY_NAME_IN_ANY_CASE, MATCH_KINDS } Match;

static bool matches(const Group *group, const char *name, Match match) {
  if (match == BY_NAME) return strcmp(group->name, name) == 0;
  if (match == BY_NAME_IN_ANY_CASE) return text_same_in_any_case(group->name, name);
  char number[sizeof "-2147483648"];
  snprintf(number, sizeof number, "%d", group->number);
  return strcmp(number, name) == 0;
}

static Status fail_with_list(const Labels *labels, GroupKind kind, const char *name) {
  const char *noun = kind == GROUP_OF_FACES ? "Curve" : "Surface";
  char list[MESSAGE_SIZE / 2] = "";
  size_t length = 0;
  for (int i = 0; i < labels->group_count && length < sizeof list; i++) {
    const Group *group = &labels->groups[i];
    if (group->kind != kind) continue;
    const char *comma = length ? ", " : "";
    length += *group->name
                  ? snprintf(list + length, sizeof list - length, "%s'%s' (%d)", comma, group->name,
                             group->number)
                  : snprintf(list + length, sizeof list - length, "%s%d", comma, group->number);
  }
  const char *things = kind == GROUP_OF_FACES ? "edges" : "cells";
  if (length == 0)
    FAIL(STATUS_INPUT, "the mesh has no group of %s '%s', nor any other; add a Physical %s in Gmsh",
         things, name, noun);
  FAIL(STATUS_INPUT, "the mesh has no group of %s '%s'; use one of %s%s", things, name, list,
       length < sizeof list ? "" : "...");
}

static Status find_declared(const Labels *labels, GroupKind kind, const char *name, int *group) {
  for (Match match = BY_NAME; *name && match < MATCH_KINDS; match++) {
    const Group *found = NULL;
    for (int i = 0; i < labels->group_count; i++) {
      const Group *candidate = &labels->groups[i];
      if (candidate->kind != kind || !matches(candidate, name, match)) continue;
      if (found)
        FAIL(STATUS_INPUT, "'%s' names both group %d and group %d of the mesh; use the number",
             name, found->number, candidate->number);
      found = candidate;
      *group = i;
    }
    if (found) return STATUS_OK;
  }
  return fail_with_list(labels, kind, name);
}

Status labels_find(const Labels *labels, GroupKind kind, const char *name, int *group) {
  TRY(find_declared(labels, kind, name, group));
  for (int i = 0; i < labels->first_member[labels->label_count]; i++)
    if (labels->members[i] == *group) return STATUS_OK;
  FAIL(STATUS_INPUT,
       "the mesh's group '%s' is empty; check the numbers in its Physical line, and with -save_all "
       "use format 4.1, as 2.2 then loses the groups",
       name);
}

bool labels_contain(const Labels *labels, Label label, int group) {
  for (int i = labels->first_member[label]; i < labels->first_member[label + 1]; i++)
    if (labels->members[i] == group) return true;
  return false;
}
