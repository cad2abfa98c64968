/* Distribution, on any number of ranks: each share is compared with the serial mesh. */
#include "mesh_checks.h"

#include "mesh/refine.h"
#include "parallel/agree.h"
#include "parallel/distribute.h"
#include "parallel/halo.h"

#include <petscsys.h>

static void check_cells(const Domain *domain, const Mesh *whole) {
  const int faces = domain->faces;
  for (LocalIndex cell = 0; cell < domain->owned + domain->ghosts; cell++) {
    const GlobalId id = domain->id[cell];
    assert_in_range(id, 0, whole->cells - 1);
    assert_memory_equal(domain->corner + cell * faces, whole->corner + id * faces,
                        faces * sizeof(Point));
    assert_int_equal(domain->region[cell], whole->region[id]);
  }
  for (LocalIndex slot = 0; slot < domain->owned * faces; slot++) {
    const GlobalId source = domain->id[slot / faces] * faces + slot % faces;
    const LocalIndex neighbour = domain->neighbour[slot];
    assert_true(neighbour < domain->owned + domain->ghosts);
    assert_int_equal(neighbour == NO_NEIGHBOUR ? neighbour : domain->id[neighbour],
                     whole->neighbour[source]);
    assert_int_equal(domain->neighbour_face[slot], whole->neighbour_face[source]);
    assert_int_equal(domain->face_label[slot], whole->face_label[source]);
  }
}

/* Every cell has one owner, and no rank holds a cell twice. */
static void check_ownership(const Domain *domain) {
  SCRATCH(pool);
  int *held = pool_allocate(&pool, domain->global_cells, sizeof *held);
  for (LocalIndex cell = 0; cell < domain->owned + domain->ghosts; cell++)
    assert_int_equal(held[domain->id[cell]]++, 0);
  for (LocalIndex ghost = 0; ghost < domain->ghosts; ghost++)
    held[domain->id[domain->owned + ghost]]--;
  MPI_Allreduce(MPI_IN_PLACE, held, (int)domain->global_cells, MPI_INT, MPI_SUM, domain->comm);
  for (GlobalId id = 0; id < domain->global_cells; id++) assert_int_equal(held[id], 1);
}

static double halo_value(GlobalId id, int halo, int place, int round) {
  return (double)(((id * 4 + halo) * 8 + place) * 2 + round);
}

/* With several exchanges in flight at once, two of them alike in width. */
static void check_halos(const Domain *domain) {
  SCRATCH(pool);
  const int widths[] = {1, 6, 6};
  Halo halos[COUNT_OF(widths)];
  for (int i = 0; i < COUNT_OF(widths); i++)
    assert_ok(halo_create(&pool, domain, widths[i], &halos[i]));
  for (int round = 0; round < 2; round++) {
    for (int i = 0; i < COUNT_OF(widths); i++) {
      for (int at = 0; at < halos[i].shared_count * widths[i]; at++)
        halos[i].outgoing[at] =
            halo_value(domain->id[halos[i].shared[at / widths[i]]], i, at % widths[i], round);
      assert_ok(halo_begin(&halos[i]));
    }
    for (int i = 0; i < COUNT_OF(widths); i++) {
      assert_ok(halo_end(&halos[i]));
      for (int at = 0; at < domain->ghosts * widths[i]; at++)
        assert_true(halos[i].ghost[at] == halo_value(domain->id[domain->owned + at / widths[i]], i,
                                                     at % widths[i], round));
    }
  }
}

static uint64_t serial_fingerprint(const Case *problem) {
  SCRATCH(pool);
  Domain domain;
  assert_ok(domain_create(&pool, MPI_COMM_SELF, (DomainSpec){.problem = problem}, &domain));
  return domain_fingerprint(&domain);
}

/* Returns how many cells this rank owns. */
static LocalIndex check_domain(DomainSpec spec) {
  SCRATCH(pool);
  Mesh whole;
  Domain domain;
  assert_ok(mesh_load(&pool, spec.problem, &whole));
  for (int level = 0; level < spec.problem->refine; level++)
    assert_ok(mesh_refine(&pool, &whole, 0));
  assert_ok(domain_create(&pool, MPI_COMM_WORLD, spec, &domain));
  assert_int_equal(domain.global_cells, whole.cells);
  assert_memory_equal(&((Bounds){domain.low, domain.high}), &whole.bounds, sizeof(Bounds));
  check_cells(&domain, &whole);
  check_ownership(&domain);
  check_halos(&domain);
  /* This also compares each rank's copy of the groups. */
  assert_int_equal(domain_fingerprint(&domain), serial_fingerprint(spec.problem));
  return domain.owned;
}

static void boxes_down_to_one_cell_are_shared_out(void **state) {
  (void)state;
  for (Shape shape = SHAPE_SEGMENT; shape <= SHAPE_RECTANGLE; shape++)
    for (int size = 1; size <= 3; size++) {
      Case problem = box_case(shape, size, size, size < 3);
      check_domain((DomainSpec){.problem = &problem});
      problem.refine = shape == SHAPE_SEGMENT ? 12 : 6;
      check_domain((DomainSpec){.problem = &problem});
    }
}

static void a_small_file_refines_into_even_shares(void **state) {
  (void)state;
  const Case problem = {.mesh.file = FIXTURE("plate-41.msh"), .refine = 5};
  const double even = 28.0 * 1024 / comm_size(MPI_COMM_WORLD);
  assert_near(check_domain((DomainSpec){.problem = &problem}), even, 0.05 * even);
  assert_near(check_domain((DomainSpec){.problem = &problem, .parts_per_rank = 8}), even,
              0.05 * even);
  assert_int_equal(check_domain((DomainSpec){.problem = &problem, .single_rank = true}),
                   comm_rank(MPI_COMM_WORLD) == 0 ? 28 * 1024 : 0);
}

static void runs_of_owned_cells_are_compact(void **state) {
  (void)state;
  SCRATCH(pool);
  enum { RUN = 512 };
  const Case problem = {.mesh.file = SOURCE_DIR "/meshes/square-8.msh", .refine = 4};
  Domain domain;
  assert_ok(domain_create(&pool, MPI_COMM_WORLD, (DomainSpec){.problem = &problem}, &domain));
  int leaving = 0;
  for (LocalIndex slot = 0; slot < 3 * domain.owned; slot++)
    leaving += domain.neighbour[slot] / RUN != slot / 3 / RUN;
  /* One large triangle of so many cells has 3 sqrt(RUN) faces on its rim; a strip has RUN. */
  assert_true(leaving < 1.75 * 3 * sqrt(RUN) * domain.owned / RUN);
}

static void the_fingerprint_tells_meshes_apart(void **state) {
  (void)state;
  const Case base = box_case(SHAPE_TRIANGLE, 3, 3, true);
  Case changed[] = {base, base, base};
  changed[0].mesh.periodic[1] = false;
  changed[1].mesh.high.x += 1e-15;
  changed[2].refine = 1;
  for (int i = 0; i < COUNT_OF(changed); i++)
    assert_int_not_equal(serial_fingerprint(&base), serial_fingerprint(&changed[i]));
}

static Status refuse_on_last_rank(void *seen, Shape shape, GlobalId cells) {
  *(GlobalId *)seen = shape == SHAPE_TRIANGLE ? cells : 0;
  if (comm_rank(MPI_COMM_WORLD) + 1 < comm_size(MPI_COMM_WORLD)) return STATUS_OK;
  FAIL(STATUS_INPUT, "does not fit");
}

static void every_rank_hears_of_a_refusal(void **state) {
  (void)state;
  SCRATCH(pool);
  Domain domain;
  GlobalId seen = 0;
  Case problem = box_case(SHAPE_TRIANGLE, 1000000, 1000000, false);
  problem.refine = 2;
  DomainSpec spec = {.problem = &problem, .admit = refuse_on_last_rank, .context = &seen};
  assert_refused(domain_create(&pool, MPI_COMM_WORLD, spec, &domain), "does not fit");
  assert_int_equal(seen, 32000000000000);
  spec.admit = NULL;
  problem = (Case){.mesh.file = FIXTURE("plate-41.msh"), .refine = 15};
  assert_refused(domain_create(&pool, MPI_COMM_WORLD, spec, &domain), "can index");
  problem.refine = 40;
  assert_refused(domain_create(&pool, MPI_COMM_WORLD, spec, &domain), "64 bits");
  problem = (Case){.mesh.file = FIXTURE("missing.msh")};
  assert_refused(domain_create(&pool, MPI_COMM_WORLD, spec, &domain), "cannot open");
  problem = (Case){.mesh.file = FIXTURE("sector.msh")};
  assert_refused(domain_create(&pool, MPI_COMM_WORLD, spec, &domain), "rotated");
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(boxes_down_to_one_cell_are_shared_out),
                                     cmocka_unit_test(a_small_file_refines_into_even_shares),
                                     cmocka_unit_test(runs_of_owned_cells_are_compact),
                                     cmocka_unit_test(the_fingerprint_tells_meshes_apart),
                                     cmocka_unit_test(every_rank_hears_of_a_refusal)};
  if (PetscInitializeNoArguments()) return 1;
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  return PetscFinalize() || failures;
}
