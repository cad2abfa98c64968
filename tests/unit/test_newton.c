/* When Newton's method counts as having solved |x| = height, from a start far away. */
#include "checks.h"

#include "implicit/newton.h"
#include "parallel/agree.h"

static void residual(void *height, const double *x, double *out) {
  *out = fabs(*x) - *(const double *)height;
}

static Status jacobian(void *unused, const double *x, Mat matrix) {
  (void)unused;
  TRY_FROM_PETSC(MatSetValue(matrix, 0, 0, copysign(1, *x), INSERT_VALUES));
  return STATUS_OK;
}

static Status solve(double height, double x, bool *solved) {
  Newton newton = {.residual = residual, .jacobian = jacobian, .context = &height};
  SCRATCH(pool);
  TRY_FROM_PETSC(MatCreateSeqAIJ(PETSC_COMM_SELF, 1, 1, 1, NULL, &newton.matrix));
  TRY(newton_create(&pool, 1, &x, &newton));
  TRY(newton_solve(&newton, solved));
  return status_from_petsc((int)MatDestroy(&newton.matrix));
}

static void a_huge_start_does_not_excuse_a_residual(void **unused) {
  (void)unused;
  bool solved = false;
  assert_ok(solve(3, 1e6, &solved));
  assert_true(solved);
  assert_ok(solve(-3, 1e60, &solved));
  assert_false(solved);
}

static void round_off_at_a_root_of_zero_is_excused(void **unused) {
  (void)unused;
  bool solved = false;
  assert_ok(solve(-1e-16, 1, &solved));
  assert_true(solved);
}

int main(int argc, char **argv) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(a_huge_start_does_not_excuse_a_residual),
                                     cmocka_unit_test(round_off_at_a_root_of_zero_is_excused)};
  if (PetscInitialize(&argc, &argv, NULL, NULL) != 0) return EXIT_FAILURE;
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  return PetscFinalize() != 0 ? EXIT_FAILURE : failures;
}
