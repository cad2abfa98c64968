#include "space/fields.h"

#include "parallel/agree.h"
#include "parallel/shared_shapes.h"
#include "space/raster_field.h"
#include "space/segment_tree.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct {
  FieldKind kind;
  RasterField raster;
  double *by_label;
  SegmentTree *tree;
} Field;

struct Fields {
  ExprGraph *graph;
  int count;
  Field items[VARIABLE_LIMIT - VARIABLE_FIELD];
};

/* The entries of `regions` that apply to one label. */
typedef struct {
  const CaseRegion *chosen, *rival; /* NULL if there is none; a rival has another value */
} Claim;

static Status claim_labels(const CaseField *source, const Labels *labels, Claim *claims) {
  const CaseRegion *fallback = NULL;
  for (int i = 0; i < source->region_count; i++) {
    const CaseRegion *region = &source->regions[i];
    if (!strcmp(region->group, "default")) {
      fallback = region;
      continue;
    }
    int group;
    TRY(labels_find(labels, GROUP_OF_CELLS, region->group, &group));
    for (int label = 0; label < labels->label_count; label++) {
      if (!labels_contain(labels, (Label)label, group)) continue;
      if (!claims[label].chosen) claims[label].chosen = region;
      if (claims[label].chosen->value != region->value) claims[label].rival = region;
    }
  }
  for (int label = 0; label < labels->label_count; label++)
    if (!claims[label].chosen) claims[label].chosen = fallback;
  return STATUS_OK;
}

static Status refuse_cell(const Domain *domain, LocalIndex cell, Claim claim) {
  const Point centre = point_mean(domain->corner + (size_t)cell * domain->faces, domain->faces);
  if (claim.chosen && claim.rival)
    FAIL(STATUS_INPUT,
         "the cell at (%g, %g) lies in both '%s' and '%s', whose values differ; give one of them, "
         "and 'default' for the rest",
         centre.x, centre.y, claim.chosen->group, claim.rival->group);
  for (int i = 0; i < domain->labels.group_count; i++) {
    const Group *group = &domain->labels.groups[i];
    if (group->kind == GROUP_OF_CELLS && labels_contain(&domain->labels, domain->region[cell], i))
      FAIL(STATUS_INPUT,
           "no value for the region '%s' (number %d), which holds the cell at (%g, %g); add it, or "
           "'default'",
           group->name, group->number, centre.x, centre.y);
  }
  FAIL(STATUS_INPUT, "the cell at (%g, %g) lies in no region; add a value for 'default'", centre.x,
       centre.y);
}

static Status create_regions(Pool *pool, const CaseField *source, const Domain *domain,
                             Field *field) {
  SCRATCH(scratch);
  Claim *claims;
  ALLOCATE(&scratch, claims, domain->labels.label_count);
  ALLOCATE(pool, field->by_label, domain->labels.label_count);
  TRY(claim_labels(source, &domain->labels, claims));
  for (LocalIndex cell = 0; cell < domain->owned; cell++) {
    const Claim claim = claims[domain->region[cell]];
    if (!claim.chosen || claim.rival) return refuse_cell(domain, cell, claim);
  }
  for (int label = 0; label < domain->labels.label_count; label++)
    field->by_label[label] = claims[label].chosen ? claims[label].chosen->value : NAN;
  return STATUS_OK;
}

static Status create_distance(Pool *pool, const char *curve, const Labels *labels, Field *field) {
  int index;
  TRY(labels_find(labels, GROUP_OF_FACES, curve, &index));
  const Group *group = &labels->groups[index];
  if (!group->size)
    FAIL(STATUS_INPUT, "the curve '%s' has no edge in the mesh; embed it in the surface", curve);
  return segment_tree_create(pool, (size_t)group->size, group->segments[0], &field->tree);
}

static Status create_shapes(Pool *pool, const CaseField *source, MPI_Comm comm, Field *field) {
  SCRATCH(scratch);
  Polygon shapes;
  TRY(shared_edges_read(&scratch, comm, source->data.file,
                        source->kind == FIELD_POLYGON ? WANT_AREA : WANT_EDGES, &shapes));
  return comm_agree(comm,
                    segment_tree_create(pool, (size_t)shapes.count, shapes.edges[0], &field->tree));
}

static Status create_field(Pool *pool, const CaseField *source, const Domain *domain,
                           Field *field) {
  field->kind = source->kind;
  if (source->kind == FIELD_RASTER) return raster_load(pool, source, domain, &field->raster);
  if (source->kind == FIELD_REGIONS)
    return comm_agree(domain->comm, create_regions(pool, source, domain, field));
  if (source->curve)
    return comm_agree(domain->comm, create_distance(pool, source->curve, &domain->labels, field));
  return create_shapes(pool, source, domain->comm, field);
}

static Status keep_fields(Pool *pool, const Fields *created, Fields **fields) {
  ALLOCATE(pool, *fields, 1);
  **fields = *created;
  return STATUS_OK;
}

Status fields_create(Pool *pool, const Case *problem, const Domain *domain, Fields **fields) {
  Fields created = {.graph = problem->graph, .count = problem->field_count};
  for (int i = 0; i < problem->field_count; i++) {
    char key[MESSAGE_SIZE];
    snprintf(key, sizeof key, "fields.%s", problem->fields[i].name);
    TRY_AT(case_place(problem, key),
           create_field(pool, &problem->fields[i], domain, &created.items[i]));
  }
  return comm_agree(domain->comm, keep_fields(pool, &created, fields));
}

Status fields_attach(Pool *mesh_pool, Fields *fields, const Domain *domain) {
  for (Field *field = fields->items; field < fields->items + fields->count; field++)
    if (field->kind == FIELD_RASTER)
      TRY(raster_tiles_borrow(mesh_pool, domain, &field->raster.tiles));
  return STATUS_OK;
}

Status fields_at_points(Pool *pool, const Fields *fields, size_t count, const Point *points,
                        const Label *regions, Fields **sampled) {
  TRY(keep_fields(pool, &(Fields){.graph = fields->graph, .count = fields->count}, sampled));
  for (int i = 0; i < fields->count; i++) {
    Field *field = &(*sampled)->items[i];
    field->kind = FIELD_REGIONS;
    ALLOCATE(pool, field->by_label, count);
    fields_evaluate(fields, i, count, points, regions, field->by_label);
  }
  return STATUS_OK;
}

ExprGraph *fields_graph(const Fields *fields) { return fields->graph; }

void fields_evaluate(const Fields *fields, int field, size_t count, const Point *points,
                     const Label *regions, double *values) {
  const Field *item = &fields->items[field];
  for (size_t i = 0; i < count; i++) {
    if (item->kind == FIELD_RASTER)
      values[i] = raster_value(&item->raster, points[i]);
    else if (item->kind == FIELD_REGIONS)
      values[i] = item->by_label[regions[i]];
    else if (item->kind == FIELD_POLYGON && segment_tree_encloses(item->tree, points[i]))
      values[i] = -segment_tree_distance(item->tree, points[i]);
    else
      values[i] = segment_tree_distance(item->tree, points[i]);
  }
}

const RasterField *fields_raster(const Fields *fields, int field) {
  return fields->items[field].kind == FIELD_RASTER ? &fields->items[field].raster : NULL;
}

const SegmentTree *fields_segments(const Fields *fields, int field) {
  return fields->items[field].tree;
}
