/* A program with signal handlers, and perhaps a PETSc, of its own. It prints only what is wrong.
 * Usage: host library|caller, after who starts PETSc. */
#include <hjdg.h>

#include <petscsys.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

#define EXPECT(condition)                                                                          \
  ((condition) ? 0 : printf("line %d: %s (%s)\n", __LINE__, #condition, hjdg_message()))

static const hjdg_case ramp = {.text = "mesh: {box: [0, 1, 0, 1], cells: [3, 3]}\n"
                                       "hamiltonian: px\n"
                                       "initial: x\n"
                                       "exact: x - t\n"
                                       "boundary: {left: {value: x - t}}\n"
                                       "end_time: 1\n"};

static void ignore_signal(int number) { (void)number; }

static void count_notice(const char *text, void *count) { *(int *)count += *text != '\0'; }

static bool always(void *context) { return context == NULL; }

static void use_solver(void) {
  hjdg_solver *solver;
  hjdg_norms errors = {1, 1, 1};
  double value = 0;
  EXPECT(hjdg_solver_create(MPI_COMM_WORLD, ramp, &solver) == HJDG_OK);
  EXPECT(hjdg_solver_advance(solver, 0.5) == HJDG_OK);
  EXPECT(hjdg_solver_advance(solver, 0.4) == HJDG_BAD_INPUT);
  EXPECT(hjdg_solver_info(solver).time == 0.5 && hjdg_solver_info(solver).dofs == 18 * 6);
  EXPECT(hjdg_solver_errors(solver, &errors) == HJDG_OK && errors.linf < 1e-12);
  EXPECT(hjdg_solver_evaluate(solver, 1, (double[]){0.75, 1}, &value) == HJDG_OK);
  EXPECT(value > 0.25 - 1e-12 && value < 0.25 + 1e-12);
  EXPECT(hjdg_solver_evaluate(solver, 1, (double[]){2, 0}, &value) == HJDG_BAD_INPUT);
  hjdg_solver_destroy(solver);
}

static void provoke_errors(void) {
  hjdg_solver *solver;
  EXPECT(hjdg_solver_create(MPI_COMM_WORLD, (hjdg_case){0}, &solver) == HJDG_BAD_INPUT && !solver);
  PetscOptionsSetValue(NULL, "-ts_type", "none-such");
  EXPECT(hjdg_solver_create(MPI_COMM_WORLD, ramp, &solver) == HJDG_BAD_INPUT);
  EXPECT(strstr(hjdg_message(), "none-such"));
  PetscOptionsClearValue(NULL, "-ts_type");
}

static void run_and_resume(int rank) {
  int notices = 0;
  hjdg_outcome outcome = {0};
  hjdg_run_options options = {.folder = "out", .should_stop = always};
  hjdg_set_notice_handler(count_notice, &notices);
  EXPECT(hjdg_run(MPI_COMM_WORLD, ramp, options, &outcome) == HJDG_STOPPED);
  EXPECT(outcome.info.steps == 1);
  EXPECT(notices == (rank == 0)); /* that H is interpreted */
  options.should_stop = NULL;
  EXPECT(hjdg_resume(MPI_COMM_WORLD, (hjdg_settings){0}, options, &outcome) == HJDG_OK);
  EXPECT(outcome.info.time == 1 && outcome.errors.linf < 1e-12);
  hjdg_set_notice_handler(NULL, NULL);
}

int main(int argc, char **argv) {
  static const int signals[] = {SIGINT, SIGTERM, SIGUSR1, SIGSEGV, SIGFPE, SIGPIPE, 0};
  const bool own_petsc = argc > 1 && strcmp(argv[1], "caller") == 0;
  int rank = 0;
  hjdg_solver *solver;
  EXPECT(hjdg_solver_create(MPI_COMM_WORLD, ramp, &solver) == HJDG_BAD_INPUT); /* no MPI yet */
  MPI_Init(NULL, NULL);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  if (own_petsc) PetscInitializeNoArguments();
  for (const int *number = signals; *number; number++) signal(*number, ignore_signal);
  use_solver();
  provoke_errors();
  run_and_resume(rank);
  hjdg_finalize();
  for (const int *number = signals; *number; number++)
    EXPECT(signal(*number, SIG_DFL) == ignore_signal);
  EXPECT(PetscFinalizeCalled != own_petsc);
  if (own_petsc) PetscFinalize();
  MPI_Finalize();
  return 0;
}
