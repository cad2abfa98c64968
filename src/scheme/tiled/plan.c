#include "scheme/tiled/plan.h"

#include "mesh/geometry.h"

typedef struct {
  PlanSpec spec;
  Plan *plan;
  Tiling tiling;
  Tile *tile; /* the one that `tiling` describes */
  int lanes, faces;
  int trace_size, record_size; /* of a block */
} Builder;

/* The lanes are a power of two, so these need no division. */
static int block_of(const Builder *builder, int item) {
  return item >> __builtin_ctz(builder->lanes);
}
static int lane_number(const Builder *builder, int item) { return item & (builder->lanes - 1); }

static int blocks_for(const Builder *builder, int count) {
  return (count + builder->lanes - 1) / builder->lanes;
}

/* The position of a lane's first value in an array of [block][values][lane]. */
static size_t position(const Builder *builder, LocalIndex first_block, int item, int values) {
  return ((size_t)first_block + block_of(builder, item)) * values * builder->lanes +
         lane_number(builder, item);
}

/* The lanes past the last item repeat it, so that they compute on sound numbers. */
static int clamp_item(int item, int count) { return item < count ? item : count - 1; }

static LaneSet lane_of(const Builder *builder, int item) {
  return (LaneSet)(1U << lane_number(builder, item));
}

static Status allocate_arrays(Pool *pool, Builder *builder, size_t halos, size_t faces,
                              size_t walls) {
  Plan *plan = builder->plan;
  const Tables *tables = &builder->spec.element->tables;
  const size_t cells = builder->spec.space->blocks, lanes = builder->lanes;
  const size_t coefficients = builder->spec.coefficients->count,
               geometry = CELL_HEIGHTS + builder->faces;
  ALLOCATE(pool, plan->cell_blocks, cells);
  ALLOCATE(pool, plan->cell_serves, cells);
  ALLOCATE(pool, plan->cell_geometry, cells * geometry * lanes);
  ALLOCATE(pool, plan->cell_coefficients, cells * coefficients * tables->points * lanes);
  ALLOCATE(pool, plan->cell_records, cells * builder->faces * lanes);
  ALLOCATE(pool, plan->cell_across, cells * builder->faces * lanes);
  ALLOCATE(pool, plan->halo_serves, halos);
  ALLOCATE(pool, plan->halo_cells, halos * lanes);
  ALLOCATE(pool, plan->halo_geometry, halos * geometry * lanes);
  ALLOCATE(pool, plan->face_blocks, faces);
  ALLOCATE(pool, plan->face_traces, faces * 2 * lanes);
  ALLOCATE(pool, plan->face_geometry, faces * FACE_VALUES * lanes);
  for (int side = 0; side < 2; side++)
    ALLOCATE(pool, plan->face_coefficients[side],
             faces * coefficients * tables->face_modes * lanes);
  ALLOCATE(pool, plan->wall_data, walls * WALL_VALUES * tables->face_modes * lanes);
  return STATUS_OK;
}

static Status size_tiles(Pool *pool, Builder *builder) {
  Plan *plan = builder->plan;
  const Tiling *tiling = &builder->tiling;
  ALLOCATE(pool, plan->tiles, plan->tile_count);
  ALLOCATE(pool, plan->first_wall, plan->tile_count);
  LocalIndex halos = 0, faces = 0, walls = 0;
  int work = 0;
  for (LocalIndex index = 0; index < plan->tile_count; index++) {
    tiling_select(&builder->tiling, index);
    Tile *tile = &plan->tiles[index];
    *tile = (Tile){.first_block = index * TILE_BLOCKS,
                   .first_halo = halos,
                   .first_face = faces,
                   .plain = true,
                   .blocks = blocks_for(builder, tiling->cell_count),
                   .halo_blocks = blocks_for(builder, tiling->halo_count),
                   .wall_blocks = blocks_for(builder, tiling->wall_count)};
    tile->face_blocks = blocks_for(builder, tiling->face_count) + tile->wall_blocks;
    tile->outer_traces = (tile->blocks + tile->halo_blocks) * builder->faces * builder->trace_size;
    tile->records = tile->outer_traces + tile->wall_blocks * builder->trace_size;
    tile->active = ~(BlockSet)0 >> (TILE_BLOCKS - tile->blocks);
    const int end = tile->records + 2 * tile->face_blocks * builder->record_size;
    if (end > work) work = end;
    plan->first_wall[index] = walls;
    halos += tile->halo_blocks;
    faces += tile->face_blocks;
    walls += tile->wall_blocks;
  }
  ALLOCATE(pool, plan->work, work);
  return allocate_arrays(pool, builder, halos, faces, walls);
}

static void fill_cell_geometry(const Builder *builder, LocalIndex cell, double *out) {
  const Domain *domain = builder->spec.space->domain;
  const CellMap map = cell_map(domain, cell);
  for (int axis = 0; axis < 2; axis++) {
    out[(CELL_GRADIENTS + 2 * axis) * builder->lanes] = map.gradient[axis].x;
    out[(CELL_GRADIENTS + 2 * axis + 1) * builder->lanes] = map.gradient[axis].y;
  }
  for (int face = 0; face < builder->faces; face++)
    out[(CELL_HEIGHTS + face) * builder->lanes] = face_shape(domain, (Side){cell, face}).height;
}

static void fill_cells(const Builder *builder) {
  const Plan *plan = builder->plan;
  const Tile *tile = builder->tile;
  const Tiling *tiling = &builder->tiling;
  const int geometry = CELL_HEIGHTS + builder->faces;
  const int tabulated = builder->spec.coefficients->count * builder->spec.element->tables.points;
  for (int item = 0; item < tile->blocks * builder->lanes; item++) {
    const LocalIndex cell = tiling->first_cell + clamp_item(item, tiling->cell_count);
    fill_cell_geometry(builder, cell,
                       plan->cell_geometry + position(builder, tile->first_block, item, geometry));
    coefficients_in_cell(builder->spec.coefficients, cell,
                         plan->cell_coefficients +
                             position(builder, tile->first_block, item, tabulated),
                         builder->lanes);
    if (item < tiling->cell_count)
      plan->cell_blocks[block_of(builder, cell)].live |= lane_of(builder, item);
  }
  for (int item = 0; item < tile->halo_blocks * builder->lanes; item++) {
    const LocalIndex cell = tiling->halo[clamp_item(item, tiling->halo_count)];
    plan->halo_cells[position(builder, tile->first_halo, item, 1)] = cell;
    fill_cell_geometry(builder, cell,
                       plan->halo_geometry + position(builder, tile->first_halo, item, geometry));
  }
}

/* Numbers the cells of the tile, then those of its halo from the start of a new block. */
static int item_of(const Builder *builder, LocalIndex cell) {
  if (tiling_holds(&builder->tiling, cell)) return cell - builder->tiling.first_cell;
  return builder->tile->blocks * builder->lanes + builder->tiling.place_in_halo[cell];
}

static int32_t record_offset(const Builder *builder, int start, int block_spacing, int item) {
  return start + block_of(builder, item) * block_spacing +
         lane_number(builder, item) * RECORD_CHUNK;
}

static int32_t trace_offset(const Builder *builder, Side side) {
  return record_offset(builder, side.face * builder->trace_size,
                       builder->faces * builder->trace_size, item_of(builder, side.cell));
}

/* Fills what face number `item` of the tile reads. Returns whether it is special. */
static bool fill_face(const Builder *builder, const SidePair *pair, int item) {
  const Plan *plan = builder->plan;
  const Space *space = builder->spec.space;
  const LocalIndex first = builder->tile->first_face;
  const int lanes = builder->lanes, tabulated = builder->spec.coefficients->count *
                                                builder->spec.element->tables.face_modes;
  const bool wall = pair->side[1].cell == NO_NEIGHBOUR;

  int32_t *traces = plan->face_traces + position(builder, first, item, 2);
  traces[0] = trace_offset(builder, pair->side[0]);
  traces[lanes] = wall ? (int32_t)space_index(space, item_of(builder, pair->side[0].cell), 0)
                       : trace_offset(builder, pair->side[1]);

  double *geometry = plan->face_geometry + position(builder, first, item, FACE_VALUES);
  const FaceShape shape = face_shape(space->domain, pair->side[0]);
  geometry[FACE_NORMAL * lanes] = shape.normal.x;
  geometry[(FACE_NORMAL + 1) * lanes] = shape.normal.y;
  geometry[FACE_INVERSE_LENGTH * lanes] = 1 / shape.length;
  geometry[FACE_SCALES * lanes] = 1 / shape.height;
  geometry[(FACE_SCALES + 1) * lanes] =
      wall ? 0 : 1 / face_shape(space->domain, pair->side[1]).height;

  const size_t at = position(builder, first, item, tabulated);
  double *const sides[2] = {plan->face_coefficients[0] + at, plan->face_coefficients[1] + at};
  const bool jumps = coefficients_on_face(builder->spec.coefficients, pair, sides, lanes);
  const bool special = wall ? boundary_has_data(builder->spec.boundary, pair->side[0]) : jumps;
  if (special && !wall) builder->plan->has_jumps = true;
  if (wall || special) builder->tile->plain = false;
  if (special) plan->face_blocks[first + block_of(builder, item)].special |= lane_of(builder, item);
  return special;
}

/* Tells the cell on one side of face number `item` where to read. */
static void link_side(const Builder *builder, const SidePair *pair, int item, int side,
                      bool special) {
  const Plan *plan = builder->plan;
  const Tile *tile = builder->tile;
  const Side own = pair->side[side], other = pair->side[1 - side];
  if (!tiling_holds(&builder->tiling, own.cell)) return;
  const bool wall = other.cell == NO_NEIGHBOUR;
  const int first_wall = (tile->face_blocks - tile->wall_blocks) * builder->lanes;
  const size_t link =
      position(builder, 0, own.cell, builder->faces) + (size_t)own.face * builder->lanes;
  plan->cell_records[link] = record_offset(builder, tile->records + side * builder->record_size,
                                           2 * builder->record_size, item);
  plan->cell_across[link] =
      wall ? record_offset(builder, tile->outer_traces, builder->trace_size, item - first_wall)
           : trace_offset(builder, other);

  CellBlock *block = &plan->cell_blocks[block_of(builder, own.cell)];
  if (wall) block->wall[own.face] |= lane_of(builder, own.cell);
  if (wall && !special) block->outflow[own.face] |= lane_of(builder, own.cell);
  if (wall != special) block->detached[own.face] |= lane_of(builder, own.cell);
  if (wall ? !special : special && !builder->spec.coefficients->published)
    block->holds_flux[own.face] |= lane_of(builder, own.cell);

  const BlockSet bit = (BlockSet)1 << block_of(builder, item_of(builder, own.cell));
  plan->face_blocks[tile->first_face + block_of(builder, item)].serves |= bit;
  plan->cell_serves[block_of(builder, own.cell)] |= bit;
  if (wall) return;
  const int slot = block_of(builder, item_of(builder, other.cell));
  *(slot < tile->blocks ? &plan->cell_serves[tile->first_block + slot]
                        : &plan->halo_serves[tile->first_halo + slot - tile->blocks]) |= bit;
}

static void fill_faces(const Builder *builder, const SidePair *pairs, int count, int first_item) {
  for (int i = 0; i < blocks_for(builder, count) * builder->lanes; i++) {
    const bool special = fill_face(builder, &pairs[clamp_item(i, count)], first_item + i);
    for (int side = 0; side < 2 && i < count; side++)
      link_side(builder, &pairs[i], first_item + i, side, special);
  }
}

static void fill_wall_weights(const Builder *builder, Side wall, double *data) {
  const Space *space = builder->spec.space;
  const Quadrature *rule = &builder->spec.element->face_rule;
  const FaceShape shape = face_shape(space->domain, wall);
  const CellMap map = cell_map(space->domain, wall.cell);
  const double to_centre = shape.height * (space->basis.shape == SHAPE_TRIANGLE ? 2.0 / 3 : 0.5);
  const Basis linear = basis_create(space->basis.shape, 1, false);
  for (int q = 0; q < rule->count; q++) {
    Point at = reference_face_point(linear.shape, wall.face, rule->points[q].x);
    at.x -= to_centre * point_dot(map.gradient[0], shape.normal);
    at.y -= to_centre * point_dot(map.gradient[1], shape.normal);
    double values[MAX_MODES];
    basis_evaluate(&linear, at, values, NULL);
    for (int i = 1; i < linear.modes; i++)
      data[((WALL_WEIGHTS + i - 1) * rule->count + q) * builder->lanes] = values[i];
  }
}

static Status fill_tile(Pool *pool, Builder *builder, LocalIndex index) {
  const Tiling *tiling = &builder->tiling;
  const Plan *plan = builder->plan;
  tiling_select(&builder->tiling, index);
  builder->tile = &plan->tiles[index];
  fill_cells(builder);
  fill_faces(builder, tiling->faces, tiling->face_count, 0);
  fill_faces(builder, tiling->walls, tiling->wall_count,
             blocks_for(builder, tiling->face_count) * builder->lanes);
  for (int item = 0; item < builder->tile->wall_blocks * builder->lanes; item++) {
    const Side wall = tiling->walls[clamp_item(item, tiling->wall_count)].side[0];
    double *data =
        plan->wall_data + position(builder, plan->first_wall[index], item,
                                   WALL_VALUES * builder->spec.element->tables.face_modes);
    fill_wall_weights(builder, wall, data);
    if (boundary_has_data(builder->spec.boundary, wall))
      TRY(boundary_attach(pool, builder->spec.boundary, wall, data, builder->lanes));
  }
  return STATUS_OK;
}

static bool touches_ghosts(const Tiling *tiling) {
  for (int i = 0; i < tiling->halo_count; i++)
    if (tiling->halo[i] >= tiling->space->domain->owned) return true;
  return false;
}

Status plan_create(Pool *pool, PlanSpec spec, Plan *plan, Schedule *schedule) {
  SCRATCH(scratch);
  const Tables *tables = &spec.element->tables;
  const int lanes = spec.space->lanes;
  *plan = (Plan){.owned = spec.space->domain->owned,
                 .tile_count = (spec.space->blocks + TILE_BLOCKS - 1) / TILE_BLOCKS};
  Builder builder = {
      .spec = spec,
      .plan = plan,
      .lanes = lanes,
      .faces = tables->faces,
      .trace_size = record_block_size(tables->face_modes + tables->face_slope_modes, lanes),
      .record_size = RECORDS_PER_SIDE(spec.scheme) * record_block_size(tables->face_modes, lanes)};
  TRY(tiling_create(&scratch, spec.space, &builder.tiling));
  TRY(size_tiles(pool, &builder));
  *schedule = (Schedule){.count = plan->tile_count};
  ALLOCATE(pool, schedule->tiles, plan->tile_count);
  LocalIndex last = plan->tile_count;
  for (LocalIndex index = 0; index < plan->tile_count; index++) {
    TRY(fill_tile(pool, &builder, index));
    schedule->tiles[touches_ghosts(&builder.tiling) ? --last : schedule->inner_count++] = index;
  }
  return STATUS_OK;
}

double plan_bytes_per_cell(const Tables *tables, int coefficients) {
  const double repeated = 1.15; /* tiles share their halos and the faces between them */
  const int per_cell = CELL_HEIGHTS + 2 * tables->faces + coefficients * tables->points;
  const int per_face = FACE_VALUES + 1 + 2 * coefficients * tables->face_modes;
  return repeated * sizeof(double) * (per_cell + per_face * tables->faces / 2.0);
}
