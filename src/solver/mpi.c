/* The public functions that start MPI for a caller who cannot, or need not know how. */
#include "hjdg.h"
#include "parallel/agree.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool owns_mpi;

/* What Open MPI's mpirun, MPICH's mpiexec and srun tell the processes that they start; or 1. */
static long launched_processes(void) {
  static const char *const names[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS",
                                      NULL};
  for (const char *const *name = names; *name; name++) {
    const char *text = getenv(*name);
    if (text) return strtol(text, NULL, 10);
  }
  return 1;
}

static bool is_alone(void) {
  return !getenv("PMIX_RANK") && !getenv("PMI_RANK") && !getenv("OMPI_COMM_WORLD_SIZE") &&
         !getenv("SLURM_STEP_NUM_TASKS");
}

/* Defaults only: a variable that the user has set stays. */
static void prepare_lone_open_mpi(void) {
  /* No daemon is needed, nor ssh to start one, nor a search for networks. */
  setenv("OMPI_MCA_ess_singleton_isolated", "1", false);
  /* All such runs would share one session folder, which each removes under the others. */
  setenv("OMPI_MCA_orte_create_session_dirs", "0", false);
  setenv("OMPI_MCA_plm", "isolated", false);
  setenv("OMPI_MCA_pml", "ob1", false);
  setenv("OMPI_MCA_btl", "self", false);
}

static size_t count_variables(void) {
  size_t count = 0;
  while (environ && environ[count]) count++;
  return count;
}

/* New variables are appended. Ours and Open MPI's own would break an mpirun that the caller starts.
 */
static void drop_variables_after(size_t kept) {
  for (size_t count = count_variables(); count > kept; count--) {
    char *name = strndup(environ[count - 1], strcspn(environ[count - 1], "="));
    if (name) unsetenv(name);
    free(name);
  }
}

hjdg_status hjdg_mpi_begin(void) {
  int started = 0, provided;
  MPI_Initialized(&started);
  if (started) return STATUS_OK;
  setenv("UCX_DEBUG_SIGNO", "0", false); /* or a SIGHUP while MPI starts is lost */
  const bool alone = is_alone();
  const long expected = launched_processes();
  const size_t variables = count_variables();
  if (alone) prepare_lone_open_mpi();
  MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided);
  owns_mpi = true;
  if (alone) drop_variables_after(variables);
  if (comm_size(MPI_COMM_WORLD) > 1 || expected <= 1) return STATUS_OK;
  FAIL(
      STATUS_INPUT,
      "%ld processes were started, but MPI does not join them; use the mpirun of the MPI that hjdg "
      "was built with, or `srun --mpi=pmix`",
      expected);
}

void hjdg_mpi_end(void) {
  hjdg_finalize();
  if (!owns_mpi) return;
  /* A launcher kills the job when one rank fails, so none may leave before the first has spoken. */
  MPI_Barrier(MPI_COMM_WORLD);
  MPI_Finalize();
  owns_mpi = false;
}

MPI_Comm hjdg_mpi_comm(const MPI_Fint *handle) {
  return handle ? MPI_Comm_f2c(*handle) : MPI_COMM_WORLD;
}

void hjdg_mpi_broadcast(MPI_Comm comm, int root, void *bytes, size_t size) {
  comm_broadcast(comm, root, bytes, size);
}
