#include "scheme/boundary.h"

#include "element/element.h"
#include "space/sampler.h"

#include <math.h>
#include <string.h>

/* The walls that share one formula. */
typedef struct {
  Sampler *sampler; /* NULL for outflow */
  bool moving, filled;
  size_t count, capacity; /* of points */
  Point *points;
  Label *regions;
  LocalIndex *cells;
  double *values, **places;
  double largest;
} Condition;

/* For each condition, a copy that has only some of its points. */
struct BoundaryPart {
  Condition *conditions;
};

struct Boundary {
  const Domain *domain;
  const Quadrature *rule;
  int count;
  Condition *conditions; /* those of the case, then outflow */
  int *by_label;
  Condition *updated; /* the same, or those of a part */
};

static bool is_default(const CaseBoundary *entry) { return strcmp(entry->group, "default") == 0; }

static Status claim_labels(const Equation *equation, int index, Boundary *boundary) {
  SCRATCH(scratch);
  const Labels *labels = &boundary->domain->labels;
  const CaseBoundary *entry = &equation->boundaries[index];
  int group = 0;
  if (!is_default(entry)) {
    char *key;
    TRY(pool_format(&scratch, &key, "boundary.%s", entry->group));
    TRY_AT(equation_place(equation, key),
           labels_find(labels, GROUP_OF_FACES, entry->group, &group));
    if (labels->groups[group].boundary_size == 0)
      FAIL(STATUS_INPUT,
           "%s: '%s' is periodic or lies inside the mesh, so it takes no condition; remove it",
           equation_place(equation, key), entry->group);
  }
  for (int label = 0; label < labels->label_count; label++)
    if (is_default(entry) || labels_contain(labels, (Label)label, group))
      boundary->by_label[label] = index;
  return STATUS_OK;
}

Status boundary_create(Pool *pool, Discretisation on, Boundary **created) {
  const Equation *equation = on.equation;
  Boundary *boundary;
  ALLOCATE(pool, boundary, 1);
  *boundary = (Boundary){.domain = on.space->domain,
                         .rule = &on.element->face_rule,
                         .count = equation->boundary_count};
  ALLOCATE(pool, boundary->conditions, boundary->count + 1);
  boundary->updated = boundary->conditions;
  ALLOCATE(pool, boundary->by_label, on.space->domain->labels.label_count + 1);
  for (int label = 0; label <= on.space->domain->labels.label_count; label++)
    boundary->by_label[label] = boundary->count;
  /* Later claims win: a name beats the default, and of two names the one listed first. */
  for (int named = 0; named <= 1; named++)
    for (int i = boundary->count - 1; i >= 0; i--)
      if (is_default(&equation->boundaries[i]) != named) TRY(claim_labels(equation, i, boundary));
  for (int i = 0; i < boundary->count; i++) {
    const Expr *value = &equation->boundaries[i].value;
    if (*value == EXPR_NONE) continue;
    boundary->conditions[i].moving = expr_variables(equation->graph, *value) & USES(VARIABLE_T);
    TRY(sampler_create(pool, on.fields, (ExprList){1, value}, &boundary->conditions[i].sampler));
  }
  *created = boundary;
  return STATUS_OK;
}

static Condition *condition_of(const Boundary *boundary, Side wall) {
  const Domain *domain = boundary->domain;
  return &boundary
              ->conditions[boundary->by_label[domain->face_label[(size_t)wall.cell * domain->faces +
                                                                 wall.face]]];
}

bool boundary_has_data(const Boundary *boundary, Side wall) {
  return condition_of(boundary, wall)->sampler;
}

bool boundary_data_move(const Boundary *boundary, Side wall) {
  return condition_of(boundary, wall)->moving;
}

double boundary_value(const Boundary *boundary, Side wall, double along, double time) {
  const Point at = face_point(boundary->domain, wall, along);
  double value;
  sampler_run(condition_of(boundary, wall)->sampler, time, 1, &at,
              &boundary->domain->region[wall.cell], &value);
  return value;
}

Status boundary_attach(Pool *pool, Boundary *boundary, Side wall, double *values, int stride) {
  Condition *condition = condition_of(boundary, wall);
  if (condition->count + MAX_FACE_MODES > condition->capacity) {
    condition->capacity = 2 * condition->capacity + MAX_FACE_MODES;
    RESIZE(pool, condition->points, condition->capacity);
    RESIZE(pool, condition->regions, condition->capacity);
    RESIZE(pool, condition->cells, condition->capacity);
    RESIZE(pool, condition->values, condition->capacity);
    RESIZE(pool, condition->places, condition->capacity);
  }
  for (int q = 0; q < boundary->rule->count; q++, condition->count++) {
    condition->points[condition->count] =
        face_point(boundary->domain, wall, boundary->rule->points[q].x);
    condition->regions[condition->count] = boundary->domain->region[wall.cell];
    condition->cells[condition->count] = wall.cell;
    condition->places[condition->count] = values + q * stride;
  }
  return STATUS_OK;
}

static Status condition_part(Pool *pool, const Condition *whole, const bool *held,
                             Condition *part) {
  *part = (Condition){.sampler = whole->sampler, .moving = whole->moving, .values = whole->values};
  for (size_t i = 0; i < whole->count; i++) part->capacity += held[whole->cells[i]];
  ALLOCATE(pool, part->points, part->capacity);
  ALLOCATE(pool, part->regions, part->capacity);
  ALLOCATE(pool, part->places, part->capacity);
  for (size_t i = 0; i < whole->count; i++) {
    if (!held[whole->cells[i]]) continue;
    part->points[part->count] = whole->points[i];
    part->regions[part->count] = whole->regions[i];
    part->places[part->count++] = whole->places[i];
  }
  return STATUS_OK;
}

Status boundary_part(Pool *pool, const Boundary *boundary, const bool *held, BoundaryPart **part) {
  ALLOCATE(pool, *part, 1);
  ALLOCATE(pool, (*part)->conditions, boundary->count);
  for (int i = 0; i < boundary->count; i++)
    TRY(condition_part(pool, boundary->conditions + i, held, (*part)->conditions + i));
  return STATUS_OK;
}

void boundary_select(Boundary *boundary, const BoundaryPart *part) {
  boundary->updated = part ? part->conditions : boundary->conditions;
}

static void condition_update(Condition *condition, double time) {
  sampler_run(condition->sampler, time, condition->count, condition->points, condition->regions,
              condition->values);
  condition->filled = true;
  condition->largest = 0;
  for (size_t i = 0; i < condition->count; i++) {
    const double value = *condition->places[i] = condition->values[i];
    condition->largest = fmax(condition->largest, isnan(value) ? INFINITY : fabs(value));
  }
}

double boundary_update(Boundary *boundary, double time) {
  double largest = 0;
  for (Condition *condition = boundary->updated; condition < boundary->updated + boundary->count;
       condition++) {
    if (condition->count > 0 && (condition->moving || !condition->filled))
      condition_update(condition, time);
    largest = fmax(largest, condition->largest);
  }
  return largest;
}
