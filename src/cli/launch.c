#include "cli/launch.h"

#include "cli/progress.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

/* What Open MPI's mpirun, PMIx, MPICH's mpiexec and srun tell the processes that they start. */
static const char *const rank_variables[] = {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK",
                                             "SLURM_PROCID", NULL};
static const char *const size_variables[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE",
                                             "SLURM_STEP_NUM_TASKS", NULL};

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

/* Defaults only: a variable that the user has set stays. */
static void prepare_open_mpi(void) {
  setenv("UCX_DEBUG_SIGNO", "0", false); /* or a SIGHUP while MPI starts is lost */
  const bool launched = getenv("PMIX_RANK") || getenv("PMI_RANK") || getenv("OMPI_COMM_WORLD_SIZE");
  if (launched) return;
  if (!getenv("SLURM_STEP_NUM_TASKS")) {
    /* Alone, no daemon is needed, nor ssh to start one, nor a search for networks. */
    setenv("OMPI_MCA_ess_singleton_isolated", "1", false);
    /* All such runs would share one session folder, which each removes under the others. */
    setenv("OMPI_MCA_orte_create_session_dirs", "0", false);
    setenv("OMPI_MCA_plm", "isolated", false);
    setenv("OMPI_MCA_pml", "ob1", false);
    setenv("OMPI_MCA_btl", "self", false);
  } else if (launch_is_first()) {
    print_notice("srun gave this job no PMIx; if MPI fails to start, use `srun --mpi=pmix`", NULL);
  }
}

hjdg_status launch_begin(void) {
  prepare_open_mpi();
  const bool first = launch_is_first();
  const long expected = launcher_number(size_variables);
  int size = 1;
  MPI_Init(NULL, NULL);
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  hjdg_set_notice_handler(print_notice, NULL);
  if (size > 1 || expected <= 1) return HJDG_OK;
  if (first)
    complain("%ld processes were started, but MPI does not join them; use the mpirun of the MPI "
             "that hjdg was built with, or `srun --mpi=pmix`",
             expected);
  return HJDG_BAD_INPUT;
}

void launch_end(void) {
  hjdg_finalize();
  fflush(stdout);
  /* A launcher kills the job when one rank fails, so none may leave before the first has spoken. */
  MPI_Barrier(MPI_COMM_WORLD);
  MPI_Finalize();
}

hjdg_status complain(const char *format, ...) {
  if (!launch_is_first()) return HJDG_BAD_INPUT;
  char text[4096];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  fprintf(stderr, "hjdg: error: %s\n", text);
  return HJDG_BAD_INPUT;
}

hjdg_status conclude(hjdg_status status) {
  progress_clear();
  if (status != HJDG_OK && launch_is_first())
    fprintf(stderr, "hjdg: %s%s\n", status == HJDG_STOPPED ? "" : "error: ", hjdg_message());
  return status;
}
