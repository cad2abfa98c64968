#include "arrival/mosaic/cutter.h"

#include "arrival/mosaic/cut_plan.h"
#include "arrival/mosaic/field_breaks.h"
#include "expr/algebra.h"

#include <string.h>

/* As shares of the cell: a distance that counts as none, and the height of an interval's strip. */
static const double SNAP = 1e-6, STRIP = 1e-3;

/* A blend departs from a smooth function by an eighth of its second difference. */
static const double KINK_PER_ERROR = 8;

/* An error in the edge of a region reaches all that lies beyond it, so its chords keep closer. */
static const double SAG_OF_REGION = 1. / 16;

/* A thin strip that the search has left out is noticed from this share of the cell. */
static const double NOTICED_STRIP = 0.1;

/* The search for a curve ends after so many halvings of the area, and any cutting at this depth. */
enum { MOST_HALVINGS = 12, DEEPEST = 96 };

Status cutter_create(Pool *pool, const Medium *medium, const Origins *origins, double tolerance,
                     size_t most_patches, Cutter *cutter) {
  SCRATCH(scratch);
  ExprGraph *graph = medium->settings.graph;
  const Expr zero = expr_number(graph, 0), given = medium->settings.obstacle;
  const Expr obstacle = given != EXPR_NONE && !medium->changes ? given : zero;
  *cutter = (Cutter){pool, medium, origins, tolerance, .most_patches = most_patches};
  const int parts = cutter->parts = medium->changes ? 0 : medium->parts.count;
  const int sets = 1 + origins->regions;
  Expr *formulas;
  ALLOCATE(&scratch, formulas, parts + 2 * sets);
  memcpy(formulas, medium->parts.items, parts * sizeof *formulas);
  Expr *members = formulas + parts, *levels = members + sets;
  levels[0] = obstacle;
  members[0] = expr_binary(graph, OPERATION_LESS, zero, obstacle);
  for (int i = 1; i < sets; i++) {
    levels[i] = origins->items[i - 1].formula;
    members[i] = expr_binary(graph, OPERATION_LESS_EQUAL, levels[i], zero);
  }
  /* Between a chord and its curve, min(a, b) is held on the wrong branch. If a and b differ in
   * scale, that sliver could close a gap or open a wall. */
  for (int i = 0; i < parts + sets; i++) formulas[i] = expr_split_comparisons(graph, formulas[i]);
  TRY(branches_create(pool, medium->settings.fields, (ExprList){parts + 2 * sets, formulas},
                      parts + sets, &cutter->branches));
  cutter->has_sets = obstacle != zero || origins->regions > 0;
  cutter->medium_length = branches_length(&cutter->branches, parts);
  cutter->branches.first_of_regions = branches_length(&cutter->branches, parts + 1);
  return STATUS_OK;
}

Status cutter_begin(Cutter *cutter, const Domain *domain, LocalIndex cell, Convex *whole) {
  const Point *corner = domain->corner + (size_t)cell * domain->faces;
  Branches *branches = &cutter->branches;
  branches->origin = corner[0];
  branches->region = domain->region[cell];
  branches->on_interval = domain->shape == SHAPE_SEGMENT;
  whole->count = domain->faces;
  for (int i = 0; i < domain->faces; i++) {
    whole->corner[i] = point_difference(corner[i], corner[0]);
    whole->line[i] = i;
  }
  if (branches->on_interval) {
    const double x = whole->corner[1].x, y = STRIP * x / 2;
    *whole = (Convex){4, {{0, y}, {0, -y}, {x, -y}, {x, y}}, {0, 2, 1, 3}};
  }
  RESERVE(cutter->pool, cutter->lines, cutter->line_room, MAX_FACES);
  cutter->line_count = MAX_FACES;
  double longest = 0;
  for (int i = 0; i < whole->count; i++) {
    const Point edge = point_difference(convex_next(whole, i), whole->corner[i]);
    cutter->lines[whole->line[i]] = (CutLine){whole->corner[i], point_left(edge)};
    if (point_dot(edge, edge) > longest) longest = point_dot(edge, edge);
  }
  cutter->size = sqrt(longest);
  cutter->snap = SNAP * cutter->size + 2 * point_round_off(corner[0]);
  return STATUS_OK;
}

Status cutter_split(Cutter *cutter, const Convex *shape, CutLine line, Convex parts[2],
                    bool *split) {
  *split = convex_split(shape, line, (int32_t)cutter->line_count, cutter->snap, parts);
  if (!*split) return STATUS_OK;
  RESERVE(cutter->pool, cutter->lines, cutter->line_room, cutter->line_count + 1);
  cutter->lines[cutter->line_count++] =
      (CutLine){line.point, point_scaled(line.normal, cutter->size)};
  return STATUS_OK;
}

static void run_parts(Cutter *cutter, const CutPatch *patch, int count, const Point *points,
                      const double **parts) {
  Branches *branches = &cutter->branches;
  for (int i = 0; i < branches->switch_count && branches->switches[i] < cutter->medium_length; i++)
    branches->held[i] = cutter->held[patch->held + i];
  branches->anchor = patch->anchor;
  branches_load(branches, count, points);
  branches_run(branches, count, 0, cutter->medium_length);
  for (int i = 0; i < cutter->parts; i++) parts[i] = branches_output(branches, i);
}

void cutter_describe(Cutter *cutter, const CutPatch *patch, int count, const Point *points,
                     double *coefficients) {
  const double *parts[MAX_COEFFICIENTS];
  run_parts(cutter, patch, count, points, parts);
  medium_describe(cutter->medium, count, parts, coefficients);
}

/* Two smooth functions that agree, to the bit, in the middle of both patches are the same. */
static bool share_medium(Cutter *cutter, const CutPatch *one, const CutPatch *other) {
  if (!one->open || !other->open) return one->open == other->open;
  const Point points[2] = {one->anchor, other->anchor};
  const double *parts[MAX_COEFFICIENTS];
  double first[MAX_COEFFICIENTS][2] = {{0}};
  run_parts(cutter, one, 2, points, parts);
  for (int i = 0; i < cutter->parts; i++) memcpy(first[i], parts[i], sizeof *first);
  run_parts(cutter, other, 2, points, parts);
  for (int i = 0; i < cutter->parts; i++)
    if (first[i][0] != parts[i][0] || first[i][1] != parts[i][1]) return false;
  return true;
}

static double round_off_in(const Cutter *cutter) {
  return 1e-9 + point_round_off(cutter->branches.origin) / cutter->size;
}

/* An edge between two contacts is one too, if it is a chord of the curve that joins them. */
static Status note_contacts(Cutter *cutter, const CutPatch *patch, int region,
                            const double *levels) {
  const Convex *shape = &patch->shape;
  const int count = shape->count;
  double greatest = 0;
  for (int i = 0; i <= 2 * count; i++) greatest = fmax(greatest, levels[i]);
  const double noise = round_off_in(cutter) * greatest;
  for (int i = 0; i < count; i++) {
    if (!(levels[i] <= noise)) continue;
    const Point from = shape->corner[i], to = convex_next(shape, i);
    const double slope =
        levels[2 * count] * point_distance(from, to) / twice_area(from, to, patch->anchor);
    const bool along =
        levels[(i + 1) % count] <= noise && levels[count + i] <= noise + 2 * patch->sag * slope;
    RESERVE(cutter->pool, cutter->contacts, cutter->contact_room, cutter->contact_count + 1);
    cutter->contacts[cutter->contact_count++] = (Contact){{from, along ? to : from}, region};
  }
  return STATUS_OK;
}

/* After the formulas have run on its samples. */
static Status read_sets(Cutter *cutter, CutPatch *patch) {
  const Branches *branches = &cutter->branches;
  Origin *origins = cutter->origins->items;
  const int centre = 2 * patch->shape.count, first = cutter->parts,
            sets = 1 + cutter->origins->regions;
  const Point at = point_sum(branches->origin, patch->anchor);
  patch->open = branches_output(branches, first)[centre] == 0;
  for (int i = 0; i < cutter->origins->regions; i++) {
    const double *levels = branches_output(branches, first + sets + 1 + i);
    if (!isfinite(levels[centre]) && patch->sag == 0)
      FAIL(STATUS_INPUT, "%s: is %g at (%g, %g); give a formula that is finite on the whole mesh",
           origins[i].place, levels[centre], at.x, at.y);
    if (branches_output(branches, first + 1 + i)[centre] == 0) {
      TRY(note_contacts(cutter, patch, i, levels));
      continue;
    }
    const int before = patch->region;
    origins[i].met = true;
    if (before == NO_ORIGIN || origins[i].time < origins[before].time) patch->region = i;
    if (before != NO_ORIGIN) origins[patch->region == i ? before : i].covered |= patch->open;
  }
  if (!isnan(branches_output(branches, first + sets)[centre])) return STATUS_OK;
  return medium_verify(cutter->medium, at, branches->region);
}

static Status add_patch(Cutter *cutter, const Convex *shape, double sag, bool surveyed) {
  const Branches *branches = &cutter->branches;
  RESERVE(cutter->pool, cutter->patches, cutter->patch_room, cutter->patch_count + 1);
  RESERVE(cutter->pool, cutter->held, cutter->held_room,
          cutter->held_count + branches->switch_count);
  CutPatch *patch = cutter->patches + cutter->patch_count++;
  *patch = (CutPatch){*shape, branches->anchor, true, NO_ORIGIN, sag, cutter->held_count};
  for (int i = 0; i < branches->switch_count && branches->switches[i] < cutter->medium_length; i++)
    cutter->held[cutter->held_count++] = branches->held[i];
  return surveyed ? read_sets(cutter, patch) : STATUS_OK;
}

/* What a polygon inherits from the cuts that made it. */
typedef struct {
  int depth, halvings;
  double sag;
} Descent;

static Status divide(Cutter *cutter, const Convex *shape, Descent descent);

/* Joins the patches from `first` on, if they are two that are alike. */
static void join(Cutter *cutter, const Convex *shape, size_t first, double sag) {
  CutPatch *pair = cutter->patches + first;
  if (cutter->patch_count != first + 2 || (pair[0].open && pair[0].region != pair[1].region) ||
      !share_medium(cutter, pair, pair + 1))
    return;
  pair->shape = *shape;
  pair->sag = sag;
  cutter->patch_count--;
}

static Status divide_on_branch(Cutter *cutter, const Convex *shape, Descent descent,
                               const SwitchCurve *curve, bool above) {
  BranchRange *allowed = cutter->branches.allowed + curve->index;
  const BranchRange before = *allowed;
  *allowed = curve->smooth ? (BranchRange){0, 0}
             : above       ? (BranchRange){curve->number, before.high}
                           : (BranchRange){before.low, curve->number - 1};
  const Status status = divide(cutter, shape, descent);
  *allowed = before;
  return status;
}

static Status divide_at_curve(Cutter *cutter, const Convex *shape, Descent descent,
                              const SwitchCurve *curve) {
  const size_t first = cutter->patch_count;
  const int instruction = cutter->branches.switches[curve->index];
  const bool of_region = instruction >= cutter->branches.first_of_regions;
  /* As patches run short, chords get coarser before any is left out. */
  const bool may_cut = first < 4 * cutter->most_patches && descent.depth < DEEPEST;
  const bool may_search =
      may_cut && first < cutter->most_patches && descent.halvings < MOST_HALVINGS;
  const double most_sag = cutter->tolerance * cutter->size * (of_region ? SAG_OF_REGION : 1);
  const CutPlan plan = cut_plan(&cutter->branches, shape, curve, most_sag, may_search);
  Convex parts[2];
  bool split = false;
  if (plan.kind != PLAN_HOLD && may_cut) TRY(cutter_split(cutter, shape, plan.line, parts, &split));
  if ((plan.kind == PLAN_CUT && !may_cut) || plan.missed > NOTICED_STRIP * cutter->size)
    cutter->crowded = true;
  const Descent next = {descent.depth + split,
                        descent.halvings + (split && plan.kind == PLAN_HALVE),
                        curve->smooth ? descent.sag : fmax(descent.sag, plan.sag)};
  if (!split) return divide_on_branch(cutter, shape, next, curve, plan.above);
  for (int i = 0; i < 2; i++)
    TRY(plan.kind == PLAN_CUT ? divide_on_branch(cutter, parts + i, next, curve, i)
                              : divide(cutter, parts + i, next));
  if (!curve->smooth || instruction >= cutter->medium_length)
    join(cutter, shape, first, descent.sag);
  return STATUS_OK;
}

static Status divide(Cutter *cutter, const Convex *shape, Descent descent) {
  Branches *branches = &cutter->branches;
  const size_t first = cutter->patch_count;
  CutLine line;
  const FieldBreak found = branches->in_one_pixel
                               ? field_break_find(branches, shape, cutter->snap,
                                                  KINK_PER_ERROR * cutter->tolerance, &line)
                               : NO_BREAK;
  Convex parts[2];
  bool split = false;
  if (found != NO_BREAK) {
    cutter->crowded |= ++cutter->field_cuts >= cutter->most_patches || descent.depth >= DEEPEST;
    if (cutter->crowded) return STATUS_OK;
    TRY(cutter_split(cutter, shape, line, parts, &split));
  }
  for (int i = 0; i < 2 && split; i++)
    TRY(divide(cutter, parts + i, (Descent){descent.depth + 1, descent.halvings, descent.sag}));
  if (split && found == BREAK_OF_PIXELS) join(cutter, shape, first, descent.sag);
  if (split && found == BREAK_OF_BLEND) cutter->plain = false;
  if (split) return STATUS_OK;
  branches->anchor = convex_centre(shape);
  if (branches->switch_count == 0 && !cutter->has_sets)
    return add_patch(cutter, shape, descent.sag, false);
  SwitchCurve curve;
  switch_curve_find(branches, shape, round_off_in(cutter), &curve);
  if (curve.index == NO_SWITCH) return add_patch(cutter, shape, descent.sag, true);
  return divide_at_curve(cutter, shape, descent, &curve);
}

/* A region needs no contacts on the edge of what it covers. */
static void drop_needless_contacts(Cutter *cutter) {
  size_t kept = 0;
  for (size_t i = 0; i < cutter->contact_count; i++) {
    bool covers = false;
    const Point middle = point_middle(cutter->contacts[i].ends[0], cutter->contacts[i].ends[1]);
    for (size_t j = 0; j < cutter->patch_count && !covers; j++)
      covers = cutter->patches[j].region == cutter->contacts[i].region &&
               convex_holds(&cutter->patches[j].shape, middle, 2 * cutter->snap);
    cutter->origins->items[cutter->contacts[i].region].met = true;
    if (!covers) cutter->contacts[kept++] = cutter->contacts[i];
  }
  cutter->contact_count = kept;
}

Status cutter_cut(Cutter *cutter, const Convex *whole) {
  cutter->crowded = false;
  cutter->plain = true;
  for (int attempt = 0; attempt < 2 && (attempt == 0 || cutter->crowded); attempt++) {
    cutter->branches.in_one_pixel = attempt == 0;
    cutter->patch_count = cutter->contact_count = cutter->held_count = cutter->field_cuts = 0;
    cutter->line_count = MAX_FACES;
    TRY(divide(cutter, whole, (Descent){0}));
  }
  drop_needless_contacts(cutter);
  cutter->plain &= !cutter->crowded && cutter->patches[0].open;
  for (size_t i = 1; i < cutter->patch_count && cutter->plain; i++)
    cutter->plain = share_medium(cutter, cutter->patches, cutter->patches + i);
  return STATUS_OK;
}
