#include "cli/launch.h"

#include "cli/progress.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

/* What Open MPI's mpirun, PMIx, MPICH's mpiexec and srun tell the processes that they start. */
static const char *const rank_variables[] = {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK",
                                             "SLURM_PROCID", NULL};

/* The first of the variables that is set, or -1. */
static long launcher_number(const char *const *names) {
  for (; *names; names++) {
    const char *text = getenv(*names);
    if (text) return strtol(text, NULL, 10);
  }
  return -1;
}

bool launch_is_first(void) {
  int started = 0, rank = 0;
  MPI_Initialized(&started);
  if (!started) return launcher_number(rank_variables) <= 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return rank == 0;
}

static void print_notice(const char *text, void *context) {
  (void)context;
  progress_clear();
  fprintf(stderr, "hjdg: note: %s\n", text);
}

static void print_error(const char *text) { fprintf(stderr, "hjdg: error: %s\n", text); }

hjdg_status launch_begin(void) {
  const bool first = launch_is_first(); /* if MPI does not join the processes, each has rank 0 */
  const bool joined = getenv("PMIX_RANK") || getenv("PMI_RANK") || getenv("OMPI_COMM_WORLD_SIZE");
  if (first && !joined && getenv("SLURM_STEP_NUM_TASKS"))
    print_notice("srun gave this job no PMIx; if MPI fails to start, use `srun --mpi=pmix`", NULL);
  hjdg_set_notice_handler(print_notice, NULL);
  const hjdg_status status = hjdg_mpi_begin();
  if (status != HJDG_OK && first) print_error(hjdg_message());
  return status;
}

void launch_end(void) {
  hjdg_finalize();
  fflush(stdout); /* with what PETSc has printed as it ended */
  hjdg_mpi_end();
}

hjdg_status complain(const char *format, ...) {
  if (!launch_is_first()) return HJDG_BAD_INPUT;
  char text[4096];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  print_error(text);
  return HJDG_BAD_INPUT;
}

hjdg_status conclude(hjdg_status status) {
  progress_clear();
  if (status != HJDG_OK && launch_is_first())
    fprintf(stderr, "hjdg: %s%s\n", status == HJDG_STOPPED ? "" : "error: ", hjdg_message());
  return status;
}
