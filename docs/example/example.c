/* The even and the odd ranks each follow an expanding circle, on their own communicator and at
 * their own speed. */
#include <hjdg.h>

#include <stdio.h>

static const char circle[] = "mesh: {box: [-1, 1, -1, 1], cells: [24, 24]}\n"
                             "define: {speed: 1, r: 'hypot(x, y)'}\n"
                             "hamiltonian: speed * hypot(px, py)\n"
                             "initial: r - 0.2\n"
                             "end_time: 0.2\n";

static hjdg_status follow_circle(MPI_Comm comm, int speed, bool print) {
  char setting[32];
  snprintf(setting, sizeof setting, "define.speed=%d", speed);
  const hjdg_case source = {.text = circle, .settings = {1, (const char *[]){setting}}};
  hjdg_solver *solver = NULL;
  hjdg_status status = hjdg_solver_create(comm, source, &solver);
  for (int i = 1; i <= 2 && status == HJDG_OK; i++) {
    const double time = 0.1 * i, point[] = {0.6, 0.45};
    double phi = 0;
    status = hjdg_solver_advance(solver, time);
    if (status == HJDG_OK) status = hjdg_solver_evaluate(solver, 1, point, &phi);
    if (status == HJDG_OK && print) printf("speed %d time %g phi %.6f\n", speed, time, phi);
  }
  if (status != HJDG_OK && print) fprintf(stderr, "%s\n", hjdg_message());
  hjdg_solver_destroy(solver);
  return status;
}

int main(int argc, char **argv) {
  int rank = 0;
  MPI_Comm half;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_split(MPI_COMM_WORLD, rank % 2, rank, &half);
  const hjdg_status status = follow_circle(half, 1 + rank % 2, rank < 2);
  hjdg_finalize();
  MPI_Comm_free(&half);
  MPI_Finalize();
  return status;
}
