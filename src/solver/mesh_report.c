/* The report on a mesh file, for people and as JSON. */
#include "mesh/report.h"
#include "solver/json.h"
#include "solver/session.h"

#include <inttypes.h>

static const char *kind_name(const Group *group) {
  return group->kind == GROUP_OF_FACES ? "curve" : "surface";
}

/* By name, else by number. Where two groups share one, the second gets its kind and number too. */
static json_t *describe_groups(const Labels *labels) {
  json_t *groups = json_object();
  for (int i = 0; i < labels->group_count; i++) {
    const Group *group = labels->groups + i;
    json_t *key = *group->name ? json_string(group->name) : json_sprintf("%d", group->number);
    if (json_object_get(groups, json_string_value(key))) {
      json_decref(key);
      key = json_sprintf("%s%s(%s %d)", group->name, *group->name ? " " : "", kind_name(group),
                         group->number);
    }
    json_t *entry =
        json_pack("{ss si sI}", "kind", kind_name(group), "number", group->number,
                  group->kind == GROUP_OF_FACES ? "edges" : "cells", (json_int_t)group->size);
    if (group->kind == GROUP_OF_FACES)
      json_object_set_new(entry, "boundary_edges", json_integer(group->boundary_size));
    json_object_set_new(groups, json_string_value(key), entry);
    json_decref(key);
  }
  return groups;
}

static Status print_json(Pool *pool, const MeshReport *mesh, char **text) {
  json_t *quality = json_pack(
      "{so so so so so so}", "worst", json_finite(mesh->worst_quality), "mean",
      json_finite(mesh->mean_quality), "smallest_angle", json_finite(mesh->smallest_angle),
      "largest_angle", json_finite(mesh->largest_angle), "shortest_edge",
      json_finite(mesh->shortest_edge), "longest_edge", json_finite(mesh->longest_edge));
  json_t *document =
      json_pack("{sI so s[ffff] sI sI sI so so}", "cells", (json_int_t)mesh->cells, "area",
                json_finite(mesh->area), "box", mesh->low.x, mesh->high.x, mesh->low.y,
                mesh->high.y, "boundary_edges", (json_int_t)mesh->boundary_edges, "periodic_edges",
                (json_int_t)mesh->periodic_edges, "rotated_edges", (json_int_t)mesh->rotated_edges,
                "groups", describe_groups(&mesh->labels), "quality", quality);
  return json_print(pool, document, text);
}

static void print_groups(FILE *stream, const Labels *labels) {
  fprintf(stream, "groups          %d\n", labels->group_count);
  for (const Group *group = labels->groups; group < labels->groups + labels->group_count; group++) {
    fprintf(stream, "  %s %d", kind_name(group), group->number);
    if (*group->name) fprintf(stream, " \"%s\"", group->name);
    if (group->kind == GROUP_OF_CELLS)
      fprintf(stream, ": %" PRId64 " cells\n", group->size);
    else
      fprintf(stream, ": %" PRId64 " edges, %" PRId64 " on the boundary\n", group->size,
              group->boundary_size);
  }
}

static void print_text(FILE *stream, const MeshReport *mesh) {
  fprintf(stream, "cells           %" PRId64 "\n", mesh->cells);
  fprintf(stream, "area            %.12g\n", mesh->area);
  fprintf(stream, "box             [%.12g, %.12g] x [%.12g, %.12g]\n", mesh->low.x, mesh->high.x,
          mesh->low.y, mesh->high.y);
  fprintf(stream, "boundary_edges  %" PRId64 "\n", mesh->boundary_edges);
  fprintf(stream, "periodic_edges  %" PRId64 " pairs\n", mesh->periodic_edges);
  if (mesh->rotated_edges > 0)
    fprintf(stream, "rotated_edges   %" PRId64 " pairs, which the solver refuses\n",
            mesh->rotated_edges);
  fprintf(stream, "edge lengths    %.4g to %.4g\n", mesh->shortest_edge, mesh->longest_edge);
  fprintf(stream, "angles          %.1f to %.1f degrees\n", mesh->smallest_angle,
          mesh->largest_angle);
  fprintf(stream, "quality         %.3f at worst, %.3f on average (1 is equilateral)\n",
          mesh->worst_quality, mesh->mean_quality);
  print_groups(stream, &mesh->labels);
}

hjdg_status hjdg_mesh_report(const char *path, hjdg_format format, char **report) {
  SCRATCH(scratch);
  MeshReport mesh;
  char *json = NULL;
  *report = NULL;
  TRY(session_enter_alone(&scratch, true));
  TRY(mesh_report(&scratch, path, &mesh));
  if (format == HJDG_FORMAT_JSON) TRY(print_json(&scratch, &mesh, &json));
  size_t size = 0;
  FILE *stream = open_memstream(report, &size);
  if (!stream) FAIL(STATUS_SYSTEM, "out of memory");
  if (json)
    fputs(json, stream);
  else
    print_text(stream, &mesh);
  if (fclose(stream) != 0) FAIL(STATUS_SYSTEM, "out of memory");
  return STATUS_OK;
}
