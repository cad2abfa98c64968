/* Moves a running case to other partitions of its mesh, which must change nothing. */
#include "checks.h"
#include "output/id_order.h"
#include "parallel/agree.h"
#include "parallel/distribute.h"
#include "solver/fronts.h"
#include "solver/session.h"

#include <malloc.h>
#include <petscsys.h>

#define CIRCLE "hamiltonian: hypot(px, py)\ninitial: hypot(x, y) - 0.4\ndegree: 1\n"
#define BOX "mesh: {box: [-1, 1, -1, 1], cells: [7, 5]}\n"
#define LINE "mesh: {box: [-1, 1], cells: [23]}\n"
#define FRONT_CASE                                                                                 \
  "mesh: {box: [-3, 3, -1, 1], cells: [36, 12]}\ninitial: hypot(x, y) - 0.4\ndegree: 2\n"          \
  "hamiltonian: hypot(px, py)\nnarrow_band: true\nobstacle: 0.3 - hypot(x - 0.7, y)\n"             \
  "output: {arrival: true}\nstop: {at: [2.9, 0]}\nend_time: 1\n"

typedef struct {
  const char *name, *text, *petsc_options;
} Sample;

static const Sample SAMPLES[] = {
    {"band, obstacle and arrival times", FRONT_CASE, ""},
    {"a raster and data in t",
     "mesh: {box: [0.01, 0.99, 0.01, 0.99], cells: [9, 9]}\ndegree: 1\ninitial: hypot(x, y) - 0.4\n"
     "fields: {F: {raster: rebuild.asc}}\nhamiltonian: F * (2 + sin(90*t*F)) * hypot(px, py)\n"
     "boundary: {top: {value: 1 - t}}\nend_time: 0.05",
     ""},
    {"sources, a target and reinitialisation",
     "mesh: {box: [-3, 3, -1, 1], cells: [24, 8]}\ndegree: 1\nhamiltonian: hypot(px, py)\n"
     "sources: [{at: [0, 0]}, {at: [2, 0], time: 0.2}]\ntarget: 3 * (x + 2.5 - 2*t)\n"
     "reinitialise: true\nnarrow_band: 2\noutput: {arrival: true, gradient: true}\nend_time: 0.5",
     ""},
    {"a limiter", BOX CIRCLE "stabiliser: minmod\nend_time: 0.6", ""},
    {"central",
     LINE "hamiltonian: px^2\ninitial: abs(x)\nscheme: central\nend_time: 0.1\n"
          "boundary: {left: {value: 1 - t}}",
     ""},
    {"trapezoidal rule",
     LINE "hamiltonian: -pxx\ninitial: cos(pi*x)\ntime_method: trapezoidal\nend_time: 0.05", ""},
    {"a stock explicit type", BOX CIRCLE "end_time: 0.3", "-ts_type rk"},
    {"a stock implicit type", BOX "hamiltonian: px\ninitial: x*y\nend_time: 0.3",
     "-ts_type beuler"}};

static const Point PROBES[] = {{0.5, 0.1}, {0.3, 0.6}, {0.9, 0.9}};

static Status write_rows(void *rows, const CellFields *fields) {
  const size_t width = cell_fields_width(fields);
  for (LocalIndex cell = 0; cell < fields->items->layout.domain->owned; cell++)
    cell_fields_write(fields, cell, (const double *)rows + cell * width);
  return STATUS_OK;
}

/* In turn: all cells on one rank, scattered parts, and compact ones. */
static Status repartition(Solver *solver, int turn) {
  SCRATCH(scratch);
  SCRATCH(domain_pool);
  const DomainSpec spec = {.problem = &solver->problem,
                           .single_rank = solver->needs.single_rank || turn % 3 == 0,
                           .parts_per_rank = turn % 3 == 1 ? 3 : 1};
  Domain domain;
  TRY(domain_create(&domain_pool, solver->comm, spec, &domain));
  const size_t width = cell_fields_width(&solver->cell_fields);
  double *old_rows, *rows;
  ALLOCATE(&scratch, old_rows, width * solver->domain.owned);
  ALLOCATE(&scratch, rows, width * domain.owned);
  for (LocalIndex cell = 0; cell < solver->domain.owned; cell++)
    cell_fields_read(&solver->cell_fields, cell, old_rows + cell * width);
  TRY(fetch_by_id(&solver->domain, (int)width, old_rows, domain.owned, domain.id, rows));
  return solver_rebuild(solver, (NewMesh){&domain_pool, domain, write_rows, rows});
}

static Status stop_after_each_step(void *unused, StepEvent *event) {
  (void)unused;
  event->stop = true;
  return STATUS_OK;
}

static Solver *start(Pool *pool, const char *text) {
  Solver *solver = NULL;
  assert_ok(solver_for_one_call(pool, MPI_COMM_WORLD, &solver));
  assert_ok(solver_read_case(solver, (hjdg_case){.text = text}));
  assert_ok(solver_build(solver));
  assert_ok(solver_locate_probes(solver, COUNT_OF(PROBES), PROBES));
  assert_ok(solver_start(solver));
  assert_ok(fronts_start(solver));
  assert_ok(actions_add(stepper_actions(solver->stepper),
                        (Action){.phase = PHASE_OBSERVE, .after_step = stop_after_each_step}));
  return solver;
}

static void take_step(Solver *solver) {
  assert_ok(stepper_advance(solver->stepper, (Advance){solver->problem.end_time, .land = true}));
}

static void assert_same_bits(const Solver *moved, const Solver *still) {
  assert_memory_equal(stepper_progress(moved->stepper), stepper_progress(still->stepper),
                      sizeof(Progress));
  assert_int_equal(moved->cell_fields.count, still->cell_fields.count);
  for (int i = 0; i < still->cell_fields.count; i++) {
    const CellArray ours = cell_field_array(moved->cell_fields.items + i),
                    theirs = cell_field_array(still->cell_fields.items + i);
    assert_int_equal(cell_array_checksum(&ours), cell_array_checksum(&theirs));
  }
  for (int i = 0; i < still->quantities.count; i++) {
    double ours[COUNT_OF(PROBES)], theirs[COUNT_OF(PROBES)];
    probes_evaluate(&moved->probes, moved->quantities.items[i], ours);
    probes_evaluate(&still->probes, still->quantities.items[i], theirs);
    assert_memory_equal(ours, theirs, sizeof ours);
  }
}

static void reaches_the_same_bits(void **state) {
  SCRATCH(pool);
  const Sample *sample = *state;
  assert_ok(session_enter(&pool, MPI_COMM_WORLD));
  assert_int_equal(PetscOptionsInsertString(NULL, sample->petsc_options), 0);
  Solver *moved = start(&pool, sample->text), *still = start(&pool, sample->text);
  assert_int_equal(PetscOptionsClearValue(NULL, "-ts_type"), 0);
  /* The implicit type's sums depend on the partition, so it always goes back to the first. */
  const bool same_partition = strstr(sample->petsc_options, "beuler");
  int turn = 0;
  for (; solver_time(still) < still->problem.end_time; turn++) {
    assert_ok(repartition(moved, same_partition ? 2 : turn));
    for (int step = 0; step < 2; step++) {
      take_step(moved);
      take_step(still);
    }
  }
  assert_true(turn >= 3);
  assert_same_bits(moved, still);
}

/* The address sanitizer has its own heap, and its own test for leaks. */
static double heap_bytes(void) {
  const struct mallinfo2 heap = mallinfo2();
  return (double)(heap.uordblks + heap.hblkhd);
}

/* A leak shows in every batch, whereas MPI's buffers grow now and then, as messages overtake. */
static void a_hundred_rebuilds_leave_nothing_behind(void **unused) {
  (void)unused;
  enum { BATCHES = 4, REBUILDS = 36 }; /* whole rounds of the three partitions */
  SCRATCH(pool);
  Solver *solver = start(&pool, FRONT_CASE);
  double growth = INFINITY;
  for (int batch = 0; batch < BATCHES; batch++) {
    const double before = heap_bytes();
    for (int turn = 0; turn < REBUILDS; turn++) {
      assert_ok(repartition(solver, turn));
      if (turn % 3 == 0) take_step(solver);
    }
    growth = fmin(growth, heap_bytes() - before);
  }
  /* glibc counts the blocks in its cache as used. CTest turns that off. */
  const double slack = getenv("GLIBC_TUNABLES") ? 1e3 : 1e5;
  if (growth > slack) fail_msg("each batch grew the heap by %.0f bytes or more", growth);
}

/* Of several tiles, so that each partition needs others. */
static int write_raster(void **unused) {
  (void)unused;
  enum { SIDE = 200 };
  FILE *file = comm_rank(MPI_COMM_WORLD) == 0 ? fopen("rebuild.asc", "w") : NULL;
  if (file) {
    fprintf(file, "ncols %d\nnrows %d\nxllcorner 0\nyllcorner 0\ncellsize %g\n", SIDE, SIDE,
            1.0 / SIDE);
    for (int i = 0; i < SIDE * SIDE; i++)
      fprintf(file, "%g\n", 1 + 0.3 * sin(i % SIDE / 20.0 + i / 5e3));
    fclose(file);
  }
  return MPI_Barrier(MPI_COMM_WORLD);
}

int main(void) {
  setenv("HJDG_CC", "none", true);
  MPI_Init(NULL, NULL);
  struct CMUnitTest tests[1 + COUNT_OF(SAMPLES)] = {
      cmocka_unit_test(a_hundred_rebuilds_leave_nothing_behind)};
  for (int i = 0; i < COUNT_OF(SAMPLES); i++)
    tests[1 + i] = (struct CMUnitTest){.name = SAMPLES[i].name,
                                       .test_func = reaches_the_same_bits,
                                       .initial_state = (void *)(SAMPLES + i)};
  const int failures = cmocka_run_group_tests(tests, write_raster, NULL);
  hjdg_finalize();
  MPI_Finalize();
  return failures;
}
