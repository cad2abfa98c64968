/* Random sequences of refining, coarsening and migrating, on any number of ranks. Every rank also
 * makes each sequence alone, and checks that whole mesh. */
#include "mesh_checks.h"

#include "base/hash.h"
#include "element/bisection.h"
#include "forest/forest.h"
#include "parallel/agree.h"
#include "parallel/distribute.h"

#include <petscsys.h>

enum { DEGREE = 3, ROUNDS = 8, DEEPEST = 7, SEEDS = 2, MOST_LABELS = 32 };

typedef struct {
  Pool pool;
  Basis basis;
  Bisection bisection;
  Domain given, domain;
  Forest forest;
} Trial;

static double cubic(Point at) {
  return 0.3 + at.x * (1 - 2 * at.y + 0.7 * at.x * at.x) + at.y * at.y * (at.y - 0.4 * at.x);
}

static void project_cubic(const Trial *trial, const Quadrature *rule, const Point *corner,
                          double *modes) {
  const Point up = trial->basis.shape == SHAPE_SEGMENT ? corner[0] : corner[2];
  memset(modes, 0, trial->basis.modes * sizeof *modes);
  for (int q = 0; q < rule->count; q++) {
    const Point at =
        point_sum(point_between(corner[0], corner[1], rule->points[q].x),
                  point_difference(point_between(corner[0], up, rule->points[q].y), corner[0]));
    double basis[MAX_MODES];
    basis_evaluate(&trial->basis, rule->points[q], basis, NULL);
    for (int i = 0; i < trial->basis.modes; i++)
      modes[i] += rule->weights[q] * basis[i] * cubic(at);
  }
}

static void split(const void *bisection, const double *parent, int child, double *row) {
  bisection_split(bisection, parent, child, row);
}

static void merge(const void *bisection, const double *const children[2], double *parent) {
  bisection_merge(bisection, children[0], children[1], parent);
}

static void plant(const Case *problem, MPI_Comm comm, Trial *trial) {
  Pool *pool = &trial->pool;
  Forest roots;
  Quadrature rule;
  assert_ok(domain_create(pool, comm, (DomainSpec){.problem = problem}, &trial->given));
  trial->basis = basis_create(trial->given.shape, DEGREE, false);
  assert_ok(bisection_create(pool, &trial->basis, &trial->bisection));
  assert_ok(quadrature_create(pool, trial->given.shape, 2 * DEGREE, &rule));
  assert_ok(forest_plant(pool, &trial->given, &roots));
  assert_ok(forest_to_domain(pool, &roots, &trial->domain));
  assert_ok(forest_from_domain(pool, &trial->domain, trial->basis.modes, &trial->forest));
  for (LocalIndex leaf = 0; leaf < trial->forest.count; leaf++)
    project_cubic(trial, &rule, trial->forest.leaves[leaf].corner,
                  forest_row(&trial->forest, leaf));
}

static void adapt(Trial *trial, uint64_t stream) {
  Forest *forest = &trial->forest;
  const RowTransfer transfer = {split, merge, &trial->bisection, NULL};
  assert_ok(forest_refine(forest, &transfer, 0));
  for (LocalIndex leaf = 0; leaf < forest->count; leaf++)
    assert_true(key_depth(forest->leaves[leaf].key) >= forest->leaves[leaf].goal);
  assert_ok(forest_coarsen(forest, &transfer, MAX_DEPTH));
  uint8_t *load = pool_allocate(&trial->pool, forest->count, 1);
  for (LocalIndex leaf = 0; leaf < forest->count; leaf++) {
    assert_true(key_depth(forest->leaves[leaf].key) >= forest->leaves[leaf].goal);
    load[leaf] = hash_scatter(forest->leaves[leaf].key.root, stream) > 0.6 ? 200 : 1;
  }
  assert_ok(forest_balance(forest, load));
  assert_ok(forest_to_domain(&trial->pool, forest, &trial->domain));
}

/* A few leaves go much deeper; of the others, most stay in one round and most leave in the next. */
static void adapt_at_random(Trial *trial, int seed, int round) {
  const uint64_t stream = (uint64_t)seed * ROUNDS + round;
  for (LocalIndex i = 0; i < trial->forest.count; i++) {
    Leaf *leaf = trial->forest.leaves + i;
    const double chance =
        hash_scatter(hash_word(hash_word(0, leaf->key.root), leaf->key.path), stream);
    const int depth = key_depth(leaf->key);
    const int change = chance > 0.8 ? 1 + (int)(20 * (chance - 0.8)) : -(round % 2) * 3;
    leaf->goal = (uint8_t)fmin(fmax(depth + change, 0), DEEPEST);
  }
  adapt(trial, stream);
}

typedef struct {
  double measure, least_angle;
  double in_region[MOST_LABELS], on_faces[MOST_LABELS], walls;
} Survey;

/* Of a domain on one rank. It also checks that the mesh is conforming. */
static Survey survey(const Domain *domain) {
  const Mesh mesh = {.shape = domain->shape,
                     .faces = domain->faces,
                     .cells = domain->owned,
                     .corner = domain->corner,
                     .neighbour = domain->neighbour,
                     .neighbour_face = domain->neighbour_face,
                     .bounds = {domain->low, domain->high}};
  Survey found = {.measure = check_mesh(&mesh).measure, .least_angle = INFINITY};
  assert_true(domain->labels.label_count <= MOST_LABELS);
  for (LocalIndex slot = 0; slot < mesh.cells * mesh.faces; slot++) {
    const Point *corner = mesh.corner + slot - slot % mesh.faces;
    const Point edge = point_difference(face_end(mesh.shape, mesh.corner, slot), mesh.corner[slot]);
    const double length = mesh.shape == SHAPE_SEGMENT ? 1 : hypot(edge.x, edge.y);
    found.in_region[domain->region[slot / mesh.faces]] += cell_measure(mesh.shape, corner);
    if (domain->face_label[slot]) found.on_faces[domain->face_label[slot]] += length;
    if (mesh.neighbour[slot] == NO_NEIGHBOUR) found.walls += length;
    if (mesh.shape == SHAPE_SEGMENT) continue;
    const Point back = point_difference(corner[(slot + 2) % 3], mesh.corner[slot]);
    found.least_angle =
        fmin(found.least_angle, atan2(point_cross(edge, back), point_dot(edge, back)));
  }
  return found;
}

static void check_shape(const Trial *alone) {
  const Survey before = survey(&alone->given), after = survey(&alone->domain);
  assert_close(after.measure, before.measure, 1e-12, "the area");
  assert_close(after.walls, before.walls, 1e-12, "the walls");
  for (int label = 0; label < MOST_LABELS; label++) {
    assert_close(after.in_region[label], before.in_region[label], 1e-12, "a region");
    assert_close(after.on_faces[label], before.on_faces[label], 1e-12, "a group of faces");
  }
  /* Rosenberg and Stenger's bound for bisection that begins at the longest edge. */
  assert_true(after.least_angle >= before.least_angle / 2 - 1e-9);
}

static void check_rows(Trial *shared, const Trial *alone) {
  const Forest *forest = &shared->forest;
  Quadrature rule;
  assert_ok(quadrature_create(&shared->pool, forest->shape, 2 * DEGREE, &rule));
  for (LocalIndex leaf = 0; leaf < forest->count; leaf++) {
    double wanted[MAX_MODES];
    project_cubic(shared, &rule, forest->leaves[leaf].corner, wanted);
    for (int i = 0; i < forest->width; i++)
      assert_close(forest_row(forest, leaf)[i], wanted[i], 1e-11, "a mode");
    assert_memory_equal(forest_row(forest, leaf),
                        forest_row(&alone->forest, (LocalIndex)shared->domain.id[leaf]),
                        forest->width * sizeof(double));
  }
}

static void check_sequence(const Case *problem, int seed) {
  Trial shared = {0}, alone = {0};
  plant(problem, MPI_COMM_WORLD, &shared);
  plant(problem, MPI_COMM_SELF, &alone);
  const uint64_t roots = domain_fingerprint(&alone.domain);
  for (int round = 0; round < ROUNDS; round++) {
    adapt_at_random(&shared, seed, round);
    adapt_at_random(&alone, seed, round);
    assert_int_equal(domain_fingerprint(&shared.domain), domain_fingerprint(&alone.domain));
    check_shape(&alone);
    check_rows(&shared, &alone);
  }
  for (LocalIndex leaf = 0; leaf < shared.forest.count; leaf++) shared.forest.leaves[leaf].goal = 0;
  adapt(&shared, 0);
  assert_int_equal(domain_fingerprint(&shared.domain), roots);
  pool_clear(&alone.pool);
  pool_clear(&shared.pool);
}

static void boxes_stay_conforming_and_keep_polynomials(void **state) {
  (void)state;
  for (Shape shape = SHAPE_SEGMENT; shape <= SHAPE_TRIANGLE; shape++)
    for (int size = 1; size <= 4; size++) {
      const Case problem = box_case(shape, size * size, size, size != 3);
      for (int seed = 0; seed < SEEDS; seed++) check_sequence(&problem, seed);
    }
}

static void files_keep_their_groups_and_periodic_sides(void **state) {
  (void)state;
  const char *files[] = {FIXTURE("plate-41.msh"), SOURCE_DIR "/meshes/square-8.msh",
                         SOURCE_DIR "/meshes/disk-4.msh"};
  for (int i = 0; i < COUNT_OF(files); i++) check_sequence(&(Case){.mesh.file = files[i]}, i);
}

static void ranks_get_equal_loads_of_compact_runs(void **state) {
  (void)state;
  Trial trial = {0};
  const Case problem = box_case(SHAPE_TRIANGLE, 8, 8, false);
  plant(&problem, MPI_COMM_WORLD, &trial);
  Forest *forest = &trial.forest;
  for (Leaf *leaf = forest->leaves; leaf < forest->leaves + forest->count; leaf++)
    leaf->goal = leaf->key.root < 16 ? 8 : 0;
  assert_ok(forest_refine(forest, NULL, 0));
  assert_ok(forest_balance(forest, NULL));
  assert_ok(forest_to_domain(&trial.pool, forest, &trial.domain));
  assert_near(forest->count, (double)forest_size(forest) / forest->ranks, 0.02 * forest->count);
  assert_true(trial.domain.ghosts < 8 * sqrt(forest->count));
  pool_clear(&trial.pool);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(boxes_stay_conforming_and_keep_polynomials),
                                     cmocka_unit_test(files_keep_their_groups_and_periodic_sides),
                                     cmocka_unit_test(ranks_get_equal_loads_of_compact_runs)};
  if (PetscInitializeNoArguments()) return 1;
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  return PetscFinalize() || failures;
}
