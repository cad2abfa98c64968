/* The three passes over a tile, described in kernel/job.h. */
#ifndef HJDG_KERNEL_SIMD_SWEEP_H
#define HJDG_KERNEL_SIMD_SWEEP_H

#include "kernel/simd/ldg_monotone.h"
#include "kernel/simd/other_schemes.h"
#include "kernel/simd/pace.h"
#include "kernel/simd/prefetch.h"
#include "kernel/simd/roe.h"
#include "kernel/simd/safeguard.h"
#include "kernel/simd/second_order.h"
#include "kernel/simd/viscosity.h"
#include "kernel/simd/wall.h"

/* One tile in this many is timed; reading the clock for all would cost a few percent. */
enum { TIMED_TILE_SPACING = 16 };

INLINE double *block_traces(JOB, int slot) {
  return job->plan->work + slot * FACES * TRACE_BLOCK_SIZE;
}

INLINE void gather_halo(JOB, const LocalIndex cells[LANES], Vector *modes) {
  for (int lane = 0; lane < LANES; lane++) {
    const uint32_t cell = (uint32_t)cells[lane];
    const LocalIndex ghost = cells[lane] - job->plan->owned;
    const double *first =
        ghost < 0 ? job->stage.input + (int64_t)(cell / LANES) * MODES * LANES + cell % LANES
                  : job->ghosts + (int64_t)ghost * MODES;
    const int stride = ghost < 0 ? LANES : 1;
    EACH (i, MODES) ((double *)modes)[i * LANES + lane] = first[i * stride];
  }
}

/* The safeguard needs the sensor once in a step, and the viscosity in every stage. */
INLINE bool is_sensing(JOB) { return job->sensor.on && (job->viscous || job->stage.first); }

/* Whether LDG can do without slopes and without the second pass. */
INLINE bool is_calm(JOB, const Tile *tile) {
  if (FORM(scheme) != KERNEL_LDG || FORM(second_order) || !tile->plain) return false;
  return !is_sensing(job) || (!job->stage.first && !tile->watched);
}

INLINE void write_traces(JOB, const Vector *modes, const Vector *geometry, double *traces) {
  Gradient gradient;
  cell_gradient(job, modes, geometry, &gradient);
  EACH (face, FACES) {
    Trace trace;
    cell_trace(job, modes, geometry, &gradient, face, &trace);
    records_store(TRACE_VALUES, trace.value, traces + face * TRACE_BLOCK_SIZE);
  }
}

INLINE void write_traces_without_slopes(JOB, const Vector *modes, double *traces) {
  EACH (face, FACES) {
    Vector trace[FACE_ROOM];
    multiply(&TABLES.trace[face], FACE_MODES, MODES, modes, trace);
    records_store(FACE_MODES, trace, traces + face * TRACE_BLOCK_SIZE);
  }
}

static __attribute__((noinline)) void trace_pass(JOB, const Tile *tile, bool calm) {
  const Plan *plan = job->plan;
  for (int slot = 0; slot < tile->blocks + tile->halo_blocks; slot++) {
    const bool in_halo = slot >= tile->blocks;
    const LocalIndex block =
        in_halo ? tile->first_halo + slot - tile->blocks : tile->first_block + slot;
    if (!((in_halo ? plan->halo_serves : plan->cell_serves)[block] & tile->active)) continue;
    Vector gathered[MODE_ROOM];
    if (in_halo) gather_halo(job, plan->halo_cells + (int64_t)block * LANES, gathered);
    const Vector *modes = in_halo ? gathered : block_values(job->stage.input, block, MODES);
    if (FORM(scheme) == KERNEL_LDG && calm) {
      prefetch_update(job, tile, slot, plan->cell_across);
      write_traces_without_slopes(job, modes, block_traces(job, slot));
    } else {
      prefetch_faces(job, tile, slot);
      write_traces(
          job, modes,
          block_values(in_halo ? plan->halo_geometry : plan->cell_geometry, block, CELL_VALUES),
          block_traces(job, slot));
    }
  }
}

INLINE Face face_at(JOB, const Tile *tile, int slot) {
  const Plan *plan = job->plan;
  const LocalIndex block = tile->first_face + slot;
  const int values = FORM(coefficients) * FACE_MODES;
  return (Face){.special = plan->face_blocks[block].special,
                .geometry = block_values(plan->face_geometry, block, FACE_VALUES),
                .coefficients = {block_values(plan->face_coefficients[0], block, values),
                                 block_values(plan->face_coefficients[1], block, values)},
                .records = plan->work + tile->records + slot * 2 * RECORD_BLOCK_SIZE};
}

INLINE const int32_t *face_traces(JOB, const Tile *tile, int slot, int side) {
  return job->plan->face_traces + ((int64_t)(tile->first_face + slot) * 2 + side) * LANES;
}

/* Returns the blocks that may be rough. */
static __attribute__((noinline)) BlockSet face_pass(JOB, const Tile *tile) {
  BlockSet rough = 0;
  RoeQueue queue;
  queue.count = 0;
  for (int slot = 0; slot < tile->face_blocks - tile->wall_blocks; slot++) {
    const FaceBlock *block = &job->plan->face_blocks[tile->first_face + slot];
    const BlockSet serves = block->serves;
    prefetch_update(job, tile, slot, job->plan->cell_records);
    if (!(serves & tile->active)) continue;
    Face face = face_at(job, tile, slot);
    Trace traces[2];
    FaceJumps jumps;
    EACH (side, 2)
      records_gather(TRACE_VALUES, job->plan->work, face_traces(job, tile, slot, side),
                     traces[side].value);
    jumps_between(job, &traces[0], &traces[1], &jumps);
    face.rough = rough_faces(job, &face, &jumps) & ~block->idle;
    const LaneSet rippled = faces_to_sense(job, &face, &jumps) & ~block->idle;
    rough |= face.rough | face.special | rippled ? serves : 0;
    if (FORM(scheme) == KERNEL_ROE)
      roe_face(job, &face, &jumps, &queue);
    else if (FORM(scheme) == KERNEL_LDG)
      ldg_face(job, &face, &jumps);
    else
      other_face(job, &face, &jumps, false);
  }
  if (FORM(scheme) == KERNEL_ROE) roe_flush(job, &queue);
  return rough;
}

/* As face_pass, for the walls. */
RARE BlockSet wall_pass(JOB, LocalIndex index, Maxima *maxima) {
  const Plan *plan = job->plan;
  const Tile *tile = &plan->tiles[index];
  const double *modes = (const double *)block_values(job->stage.input, tile->first_block, MODES);
  BlockSet rough = 0;
  for (int place = 0; place < tile->wall_blocks; place++) {
    const int slot = tile->face_blocks - tile->wall_blocks + place;
    const BlockSet serves = plan->face_blocks[tile->first_face + slot].serves;
    if (!(serves & tile->active)) continue;
    const Face face = face_at(job, tile, slot);
    Wall wall = {.data = block_values(plan->wall_data, plan->first_wall[index] + place,
                                      WALL_VALUES * FACE_MODES),
                 .outer_traces = plan->work + tile->outer_traces + place * TRACE_BLOCK_SIZE};
    for (int i = 0; i <= DIMENSION && i < MODES; i++)
      for (int lane = 0; lane < LANES; lane++)
        wall.linear[i][lane] = modes[face_traces(job, tile, slot, 1)[lane] + i * LANES];
    Trace inner;
    FaceJumps jumps;
    records_gather(TRACE_VALUES, plan->work, face_traces(job, tile, slot, 0), inner.value);
    wall_face(job, &face, &wall, &inner, &jumps, maxima);
    if (FORM(scheme) > KERNEL_LDG) other_wall(job, &face, &inner);
    rough |= rough_faces(job, &face, &jumps) | faces_to_sense(job, &face, &jumps) ? serves : 0;
  }
  return rough;
}

/* Blending by differences keeps a constant state constant to the bit. */
INLINE void update_cell(JOB, const Cell *cell, const Vector *rate) {
  const Stage *stage = &job->stage;
  Vector change[MODE_ROOM];
  EACH (i, MODES) change[i] = stage->rate_weight * rate[i];
  for (int blend = 0; blend < stage->blend_count; blend++) {
    const Vector *other = block_values(stage->blend_state[blend], cell->block, MODES);
    const Vector weight = vector_splat(stage->blend_weight[blend]);
    EACH (i, MODES) change[i] = mul_add(weight, other[i] - cell->modes[i], change[i]);
  }
  if (cell->lanes->live != ALL_LANES) {
    EACH (i, MODES) change[i] = if_lane(cell->lanes->live, change[i], vector_splat(0));
  }
  const int64_t first = (int64_t)cell->block * MODES;
  const Vector own_weight = vector_splat(stage->own_weight);
  Vector *output = (Vector *)stage->output + first;
  EACH (i, MODES) output[i] = mul_add(own_weight, cell->modes[i], change[i]);
  if (stage->input_copy) {
    Vector *copy = (Vector *)stage->input_copy + first;
    EACH (i, MODES) copy[i] = cell->modes[i];
  }
}

static __attribute__((noinline)) void cell_pass(JOB, Tile *tile, const Tile *next, bool calm,
                                                BlockSet rough, Maxima *maxima) {
  const Plan *plan = job->plan;
  if (is_watching(job)) tile->watched = false;
  for (int slot = 0; slot < tile->blocks; slot++) {
    prefetch_traces(job, next, slot);
    if (!(tile->active >> slot & 1)) continue;
    const LocalIndex block = tile->first_block + slot;
    const Cell cell = {
        .block = block,
        .lanes = &plan->cell_blocks[block],
        .modes = block_values(job->stage.input, block, MODES),
        .geometry = block_values(plan->cell_geometry, block, CELL_VALUES),
        .coefficients = block_values(plan->cell_coefficients, block, FORM(coefficients) * POINTS),
        .skipped_faces = calm};
    if (is_watching(job)) plan->cell_blocks[block].watched = 0;
    Vector rate[MODE_ROOM], term[MODE_ROOM];
    const bool viscous =
        rough >> slot & 1 && stabilise_block(job, &cell, block_traces(job, slot), term, maxima);
    if (is_watching(job) && cell.lanes->watched) tile->watched = true;
    if (FORM(scheme) == KERNEL_ROE)
      roe_cell(job, &cell, rate, maxima);
    else if (FORM(scheme) > KERNEL_LDG)
      other_cell(job, &cell, rate, maxima);
    else if (FORM(flux) == KERNEL_LAX_FRIEDRICHS)
      ldg_cell(job, &cell, rate, maxima);
    else
      ldg_monotone_cell(job, &cell, rate, maxima);
    if (viscous) {
      EACH (i, MODES) rate[i] += term[i];
    }
    if (FORM(second_order)) {
      second_order_term(job, &cell, block_traces(job, slot), term, maxima);
      EACH (i, MODES) rate[i] += term[i];
    }
    update_cell(job, &cell, rate);
  }
}

static void sweep(const KernelJob *job, const LocalIndex *tiles, LocalIndex count,
                  KernelReport *report) {
  if (job->check) {
    check_patch(job);
    return;
  }
  if (job->paces.speed) {
    measure_paces(job);
    return;
  }
  Maxima maxima;
  maxima_reset(&maxima);
  for (LocalIndex i = 0; i < count; i++) {
    Tile *tile = &job->plan->tiles[tiles[i]];
    if (!tile->active) continue;
    const bool timed = i % TIMED_TILE_SPACING == 0;
    const double start = timed ? job->clock() : 0;
    const bool calm = is_calm(job, tile);
    trace_pass(job, tile, calm);
    BlockSet rough = calm ? 0 : face_pass(job, tile);
    if (tile->wall_blocks) rough |= wall_pass(job, tiles[i], &maxima);
    const double middle = timed ? job->clock() : 0;
    cell_pass(job, tile, i + 1 < count ? &job->plan->tiles[tiles[i + 1]] : tile, calm,
              is_sensing(job) ? rough : 0, &maxima);
    if (!timed) continue;
    report->sampled_face_seconds += middle - start;
    report->sampled_cell_seconds += job->clock() - middle;
  }
  maxima_report(&maxima, report);
}

#endif
