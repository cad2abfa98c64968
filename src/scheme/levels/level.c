#include "scheme/levels/level.h"

#include "parallel/agree.h"
#include "scheme/tiled/plan_part.h"

typedef struct Roster {
  const Space *space;
  const Tables *tables;
  const Grading *grading;
  LevelSet set;
  LaneSet *members; /* [block], frozen or not */
  LaneSet *stepped, *own;
  LocalIndex *stepped_blocks, *own_blocks;
} Roster;

static bool is_shared(const Roster *roster, LocalIndex cell) {
  return roster->grading->takers[cell] >= 2U * roster->set;
}

static Status create_roster(Pool *pool, Roster prototype, Level *level) {
  const Space *space = prototype.space;
  Roster *roster;
  ALLOCATE(pool, roster, 1);
  *roster = prototype;
  level->roster = roster;
  ALLOCATE(pool, roster->members, space->blocks);
  ALLOCATE(pool, roster->stepped, space->blocks);
  ALLOCATE(pool, roster->own, space->blocks);
  ALLOCATE(pool, roster->stepped_blocks, space->blocks);
  ALLOCATE(pool, roster->own_blocks, space->blocks);
  for (LocalIndex cell = 0; cell < space->domain->owned; cell++) {
    if (!(roster->grading->takers[cell] & roster->set)) continue;
    roster->members[cell / space->lanes] |= (LaneSet)(1U << cell % space->lanes);
    level->most_shared += is_shared(roster, cell);
  }
  ALLOCATE(pool, level->lent.items, level->most_shared);
  ALLOCATE(pool, level->borrowed.items, level->most_shared);
  return STATUS_OK;
}

static Status create_locally(Pool *pool, Pool *scratch, const Tiled *engine, Roster roster,
                             Level *level, bool **held) {
  const LocalIndex owned = roster.space->domain->owned;
  TRY(create_roster(pool, roster, level));
  TRY(plan_part_create(pool, &engine->plan, &level->plan));
  ALLOCATE(pool, level->schedule.tiles, engine->schedule.count);
  ALLOCATE(scratch, *held, owned);
  for (LocalIndex cell = 0; cell < owned; cell++)
    (*held)[cell] = roster.grading->takers[cell] & roster.set;
  return boundary_part(pool, engine->boundary, *held, &level->boundary);
}

Status level_create(Pool *pool, LevelParts parts, const Grading *grading, int index, Level *level) {
  SCRATCH(scratch);
  const Discretisation on = parts.engine->spec.on;
  const Roster roster = {.space = on.space,
                         .tables = &on.element->tables,
                         .grading = grading,
                         .set = (LevelSet)(1U << index)};
  bool *held = NULL;
  *level = (Level){0};
  TRY_ALL(on.space->domain->comm,
          create_locally(pool, &scratch, parts.engine, roster, level, &held));
  TRY(halo_part(pool, parts.engine->spec.halo, held, &level->halo));
  if (parts.safeguard) TRY(safeguard_part(pool, parts.safeguard, held, &level->guarded));
  level->guarded.own = level->roster->own;
  return STATUS_OK;
}

Status level_of_all(Pool *pool, LevelParts parts, Level *level) {
  *level = (Level){.plan = parts.engine->plan,
                   .schedule = parts.engine->schedule,
                   .halo = *parts.engine->spec.halo,
                   .stepped = parts.active,
                   .own = parts.active};
  return parts.safeguard ? safeguard_part(pool, parts.safeguard, NULL, &level->guarded) : STATUS_OK;
}

static unsigned faces_to_cut(const Roster *roster, LocalIndex cell) {
  const Domain *domain = roster->space->domain;
  unsigned cut = 0;
  for (int face = 0; face < domain->faces; face++) {
    const LocalIndex other = domain->neighbour[(size_t)cell * domain->faces + face];
    if (other != NO_NEIGHBOUR && !(roster->grading->takers[other] & roster->set)) cut |= 1U << face;
  }
  return cut;
}

static void take_block(Level *level, const Plan *whole, LocalIndex block, LaneSet live) {
  Roster *roster = level->roster;
  const int lanes = roster->space->lanes;
  for (unsigned left = live; left; left &= left - 1) {
    const LocalIndex cell = block * lanes + __builtin_ctz(left);
    const bool own = roster->grading->own[cell] == roster->set;
    plan_part_add(&level->plan, whole, roster->tables, lanes, cell, faces_to_cut(roster, cell));
    if (own) roster->own[block] |= (LaneSet)(left & -left);
    Cells *shared = own ? &level->lent : &level->borrowed;
    if (is_shared(roster, cell)) shared->items[shared->count++] = cell;
  }
  roster->stepped[block] = live;
  roster->stepped_blocks[level->stepped.count++] = block;
  if (roster->own[block]) roster->own_blocks[level->own.count++] = block;
}

static void drop_cells(Level *level) {
  Roster *roster = level->roster;
  for (LocalIndex i = 0; i < level->schedule.count; i++)
    plan_part_clear_tile(&level->plan, level->schedule.tiles[i]);
  for (LocalIndex i = 0; i < level->stepped.count; i++)
    roster->stepped[level->stepped.items[i]] = roster->own[level->stepped.items[i]] = 0;
  level->stepped = (BlockList){0, roster->stepped_blocks, roster->stepped};
  level->own = (BlockList){0, roster->own_blocks, roster->own};
  level->lent.count = level->borrowed.count = 0;
  level->schedule.count = level->schedule.inner_count = 0;
}

void level_take_cells(Level *level, const Level *whole) {
  drop_cells(level);
  for (LocalIndex i = 0; i < whole->stepped.count; i++) {
    const LocalIndex block = whole->stepped.items[i];
    const LaneSet live = level->roster->members[block] & whole->stepped.live[block];
    if (live) take_block(level, &whole->plan, block, live);
  }
  Schedule *schedule = &level->schedule;
  for (LocalIndex i = 0; i < whole->schedule.count; i++) {
    if (!level->plan.tiles[whole->schedule.tiles[i]].active) continue;
    schedule->tiles[schedule->count++] = whole->schedule.tiles[i];
    schedule->inner_count += i < whole->schedule.inner_count;
  }
}

void level_forget_suspects(const Level *level) {
  for (LocalIndex i = 0; i < level->stepped.count; i++)
    level->plan.cell_blocks[level->stepped.items[i]].suspect = 0;
}
