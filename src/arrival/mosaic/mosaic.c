#include "arrival/mosaic/mosaic.h"

#include "arrival/mosaic/ground_fit.h"
#include "arrival/mosaic/stitching.h"
#include "parallel/agree.h"
#include "space/raster_field.h"

#include <string.h>

/* A cell may have so many patches, and a patch so many fragments, that the mesh would have
 * FRAGMENT_BUDGET; but a large mesh may have LEAST_ALLOWANCE, and a small one no more than the
 * other two. */
enum {
  FRAGMENT_BUDGET = 1 << 20,
  LEAST_ALLOWANCE = 32,
  MOST_PATCHES = 1 << 14,
  MOST_FRAGMENTS = 256
};

typedef struct {
  Pool *pool;
  Mosaic *mosaic;
  Cutter cutter;
  Stitching stitching;
  size_t fragment_room, number_count, number_room;
  int allowance; /* of fragments in a patch */
  bool stepwise; /* the medium is constant within a pixel */
  LocalIndex cell;
  bool coarse;
} Builder;

static bool is_stepwise(const Medium *medium) {
  const Fields *fields = medium->settings.fields;
  const VariableSet used = expr_variables(medium->settings.graph, medium->settings.hamiltonian);
  for (Variable variable = VARIABLE_FIELD; variable < VARIABLE_LIMIT; variable++) {
    if (!(used & USES(variable))) continue;
    const int field = (int)variable - VARIABLE_FIELD;
    const RasterField *raster = fields_raster(fields, field);
    if (fields_segments(fields, field) || (raster && !raster->nearest)) return false;
  }
  return !(used & (USES(VARIABLE_X) | USES(VARIABLE_Y)));
}

/* Five times the radius of its inscribed circle, or about that, is the size of a well-shaped cell.
 */
static double width_of(const Cutter *cutter, const Convex *shape) {
  double areas = 0, perimeter = 0;
  for (int i = 0; i < shape->count; i++) {
    areas += point_cross(shape->corner[i], convex_next(shape, i));
    perimeter += point_distance(shape->corner[i], convex_next(shape, i));
  }
  return cutter->branches.on_interval ? cutter->size : fmin(cutter->size, 5 * areas / perimeter);
}

static Status add_fragment(Builder *builder, const CutPatch *patch, const Convex *shape,
                           const GroundFit *fit) {
  Mosaic *mosaic = builder->mosaic;
  const int size = ground_size(mosaic->medium, fit->varies);
  if (builder->number_count + size > UINT32_MAX)
    FAIL(STATUS_INPUT, "the cells of one rank have too many fragments to index; use more ranks");
  RESERVE(builder->pool, mosaic->fragments, builder->fragment_room, mosaic->fragment_count + 2);
  RESERVE(builder->pool, mosaic->numbers, builder->number_room, builder->number_count + size);
  mosaic->fragments[mosaic->fragment_count++] =
      (Fragment){builder->cell,
                 (LocalIndex)builder->stitching.edge_count,
                 patch->region,
                 (uint32_t)builder->number_count,
                 fit->varies ? (float)fmax(fit->fastest, 1 + 1e-6) : 1,
                 (float)builder->cutter.size,
                 (float)width_of(&builder->cutter, shape),
                 (float)patch->sag};
  memcpy(mosaic->numbers + builder->number_count, fit->numbers, size * sizeof(double));
  builder->number_count += size;
  return stitching_add_fragment(&builder->stitching, &builder->cutter, shape);
}

/* Makes at most `*allowance` fragments and barriers, and takes them from it. */
static Status fill_patch(Builder *builder, const CutPatch *patch, const Convex *shape,
                         double top_speed, int *allowance) {
  Cutter *cutter = &builder->cutter;
  GroundFit fit;
  Convex parts[2];
  bool split = false;
  const bool fleeting = medium_is_fleeting(cutter->medium);
  if (fleeting)
    fit = (GroundFit){FIT_GOOD, .numbers = {1}};
  else
    ground_fit(cutter, patch, shape, top_speed, builder->stepwise && !cutter->crowded, &fit);
  if (fit.closed_at_centre || !cutter->medium->proven || fleeting) {
    const Point at = point_sum(cutter->branches.origin, convex_centre(shape));
    TRY(medium_verify(cutter->medium, (Point){at.x, cutter->branches.on_interval ? 0 : at.y},
                      cutter->branches.region));
  }
  if (fit.verdict == FIT_DIVIDE && *allowance > 1) {
    TRY(cutter_split(cutter, shape, fit.line, parts, &split));
    if (!split) TRY(cutter_split(cutter, shape, convex_bisector(shape), parts, &split));
  }
  if (split) {
    int share = *allowance * 3 / 4; /* a steep layer needs a long chain of cuts on one side */
    *allowance -= share;
    TRY(fill_patch(builder, patch, parts + 1, fmax(top_speed, fit.top_speed), &share));
    *allowance += share;
    return fill_patch(builder, patch, parts, fmax(top_speed, fit.top_speed), allowance);
  }
  --*allowance;
  if (fit.verdict == FIT_BARRIER || fit.closed_at_centre) {
    builder->mosaic->plain[builder->cell] = false;
    return STATUS_OK;
  }
  builder->coarse |= fit.poor;
  return add_fragment(builder, patch, shape, &fit);
}

static Status fill_cell(Builder *builder, LocalIndex cell) {
  Mosaic *mosaic = builder->mosaic;
  Cutter *cutter = &builder->cutter;
  const Domain *domain = mosaic->domain;
  Convex whole;
  TRY(cutter_begin(cutter, domain, cell, &whole));
  TRY(cutter_cut(cutter, &whole));
  builder->cell = cell;
  builder->coarse = cutter->crowded;
  mosaic->plain[cell] = cutter->plain;
  for (const CutPatch *patch = cutter->patches; patch < cutter->patches + cutter->patch_count;
       patch++) {
    int allowance = cutter->crowded ? builder->allowance / 8 : builder->allowance;
    if (patch->open) TRY(fill_patch(builder, patch, &patch->shape, 0, &allowance));
  }
  mosaic->first_fragment[cell + 1] = mosaic->fragment_count;
  if (builder->coarse && comes_first(domain, cell, mosaic->first_coarse))
    mosaic->first_coarse = cell;
  /* Until the sides are made, a contact keeps its cell in place of a fragment. */
  RESERVE(builder->pool, mosaic->seeds, mosaic->seed_room,
          mosaic->seed_count + cutter->contact_count);
  for (size_t i = 0; i < cutter->contact_count; i++) {
    const Contact contact = cutter->contacts[i];
    mosaic->seeds[mosaic->seed_count++] =
        (Seed){cell, contact.region, {contact.ends[0], contact.ends[1]}};
  }
  return stitching_end_cell(&builder->stitching, cutter, cell);
}

static Status fill_cells(Pool *scratch, Builder *builder) {
  Mosaic *mosaic = builder->mosaic;
  const Domain *domain = mosaic->domain;
  const double allowance = fmax(FRAGMENT_BUDGET / (double)domain->global_cells, LEAST_ALLOWANCE);
  builder->allowance = (int)fmin(allowance, MOST_FRAGMENTS);
  builder->stepwise = is_stepwise(mosaic->medium);
  TRY(cutter_create(scratch, mosaic->medium, mosaic->origins, mosaic->tolerance,
                    (size_t)fmin(allowance, MOST_PATCHES), &builder->cutter));
  TRY(stitching_create(scratch, mosaic, &builder->stitching));
  ALLOCATE(builder->pool, mosaic->first_fragment, domain->owned + 1);
  ALLOCATE(builder->pool, mosaic->plain, domain->owned);
  /* Room that is not used costs no memory, and spares most runs a move. */
  RESERVE(builder->pool, mosaic->fragments, builder->fragment_room, 2 * (size_t)domain->owned + 1);
  RESERVE(builder->pool, mosaic->numbers, builder->number_room,
          2 * (size_t)domain->owned * ground_size(mosaic->medium, !builder->stepwise) + 1);
  for (LocalIndex cell = 0; cell < domain->owned; cell++) TRY(fill_cell(builder, cell));
  mosaic->fragments[mosaic->fragment_count].first_side = (LocalIndex)builder->stitching.edge_count;
  return STATUS_OK;
}

Status mosaic_add_seed(Pool *pool, Mosaic *mosaic, Seed seed) {
  const Fragment *fragment = mosaic->fragments + seed.fragment;
  const double slack = 1e-9 * cell_longest_face(mosaic->domain, fragment->cell) +
                       point_round_off(mosaic_origin(mosaic, fragment->cell));
  double shares[2] = {0, 1};
  for (LocalIndex side = fragment->first_side; side < fragment[1].first_side; side++)
    clip_to_left(mosaic->sides[side].start, mosaic_side_end(mosaic, side), -slack, seed.ends,
                 shares);
  if (shares[0] > shares[1]) return STATUS_OK;
  Seed part = seed;
  for (int i = 0; i < 2; i++) part.ends[i] = point_between(seed.ends[0], seed.ends[1], shares[i]);
  if (point_distance(part.ends[0], part.ends[1]) < 10 * slack) part.ends[1] = part.ends[0];
  RESERVE(pool, mosaic->seeds, mosaic->seed_room, mosaic->seed_count + 1);
  mosaic->seeds[mosaic->seed_count++] = part;
  return STATUS_OK;
}

SeedList mosaic_seeds(const Mosaic *mosaic, LocalIndex fragment) {
  size_t low = 0, high = mosaic->seed_count;
  while (low < high) {
    const size_t middle = (low + high) / 2;
    if (mosaic->seeds[middle].fragment < fragment)
      low = middle + 1;
    else
      high = middle;
  }
  while (high < mosaic->seed_count && mosaic->seeds[high].fragment == fragment) high++;
  return (SeedList){high - low, high > low ? mosaic->seeds + low : NULL};
}

static Status seed_contacts(Pool *pool, Mosaic *mosaic) {
  const size_t count = mosaic->seed_count;
  for (size_t i = 0; i < count; i++) {
    Seed seed = mosaic->seeds[i];
    const LocalIndex cell = seed.fragment;
    for (seed.fragment = mosaic->first_fragment[cell];
         seed.fragment < mosaic->first_fragment[cell + 1]; seed.fragment++)
      TRY(mosaic_add_seed(pool, mosaic, seed));
  }
  mosaic->seed_count -= count;
  if (count > 0) memmove(mosaic->seeds, mosaic->seeds + count, mosaic->seed_count * sizeof(Seed));
  return STATUS_OK;
}

Status mosaic_create(Pool *pool, const Domain *domain, const Medium *medium, const Origins *origins,
                     double tolerance, Mosaic *mosaic) {
  SCRATCH(scratch);
  *mosaic = (Mosaic){domain, medium, origins, .tolerance = tolerance, .first_coarse = NO_CELL};
  Builder builder = {.pool = pool, .mosaic = mosaic};
  TRY(peers_create(pool, domain, &mosaic->peers));
  TRY_ALL(domain->comm, fill_cells(&scratch, &builder));
  TRY(stitching_finish(pool, &builder.stitching));
  return comm_agree(domain->comm, seed_contacts(pool, mosaic));
}

Point mosaic_centre(const Mosaic *mosaic, LocalIndex fragment) {
  const LocalIndex first = mosaic->fragments[fragment].first_side,
                   end = mosaic->fragments[fragment + 1].first_side;
  Point sum = {0, 0};
  for (LocalIndex side = first; side < end; side++) sum = point_sum(sum, mosaic->sides[side].start);
  return point_scaled(sum, 1. / (end - first));
}

static bool holds(const Mosaic *mosaic, LocalIndex fragment, Point point) {
  for (LocalIndex side = mosaic->fragments[fragment].first_side;
       side < mosaic->fragments[fragment + 1].first_side; side++)
    if (!(twice_area(mosaic->sides[side].start, mosaic_side_end(mosaic, side), point) >= 0))
      return false;
  return true;
}

/* Round-off can put a point of one side behind another that is in line with it. So all count. */
FragmentPoint mosaic_nearest(const Mosaic *mosaic, LocalIndex cell, Point point) {
  const LocalIndex first = mosaic->first_fragment[cell], end = mosaic->first_fragment[cell + 1];
  for (LocalIndex fragment = first; fragment < end; fragment++)
    if (holds(mosaic, fragment, point)) return (FragmentPoint){fragment, point, 0};
  FragmentPoint best = {WALL, point, INFINITY};
  for (LocalIndex side = mosaic->fragments[first].first_side;
       side < mosaic->fragments[end].first_side; side++) {
    const Point from = mosaic->sides[side].start, to = mosaic_side_end(mosaic, side);
    const Point nearest = point_between(from, to, nearest_share(from, to, point));
    const double square = squared_distance(nearest, point);
    if (square < best.distance)
      best = (FragmentPoint){mosaic->sides[side].fragment, nearest, square};
  }
  best.distance = sqrt(best.distance);
  return best;
}
