#include "solver/session.h"

#include "parallel/agree.h"

#include <locale.h>
#include <petscsys.h>

_Static_assert(HJDG_SYSTEM_FAILURE == (int)STATUS_SYSTEM && HJDG_BAD_INPUT == (int)STATUS_INPUT &&
                   HJDG_BREAKDOWN == (int)STATUS_BREAKDOWN && HJDG_STOPPED == (int)STATUS_STOPPED,
               "a Status is returned as an hjdg_status");

_Static_assert(_Generic((PetscScalar)0, double
                        : true, default
                        : false),
               "hjdg needs a PETSc with real numbers in double precision");

static struct {
  hjdg_notice_handler *notice_handler;
  void *notice_context;
  bool speaks; /* this process passes notices on */
  bool owns_petsc;
  MPI_Comm petsc_world;
  Pool pool;
  int argument_count; /* a program name and the options, which PETSc keeps pointers to */
  char **arguments;
} session;

const char *hjdg_version(void) { return HJDG_VERSION; }

const char *hjdg_message(void) { return status_message(); }

void hjdg_set_notice_handler(hjdg_notice_handler *handler, void *context) {
  session.notice_handler = handler;
  session.notice_context = context;
}

static Status require_mpi(MPI_Comm comm) {
  int started = 0, ended = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&ended);
  if (!started || ended) FAIL(STATUS_INPUT, "MPI is not running; call MPI_Init first");
  if (comm == MPI_COMM_NULL) FAIL(STATUS_INPUT, "the communicator is MPI_COMM_NULL; give another");
  return STATUS_OK;
}

static Status start_petsc(MPI_Comm comm, int count, const char *const *options) {
  session.argument_count = count + 1;
  ALLOCATE(&session.pool, session.arguments, count + 2);
  for (int i = 0; i <= count; i++)
    TRY(pool_format(&session.pool, session.arguments + i, "%s", i ? options[i - 1] : "hjdg"));
  /* A copy, because PETSc changes the error handler of its world. */
  MPI_Comm_dup(comm, &session.petsc_world);
  PETSC_COMM_WORLD = session.petsc_world;
  /* Never popped: PETSc may swap its allocator as it starts, and could not free this. */
  TRY_FROM_PETSC(PetscPushErrorHandler(PetscReturnErrorHandler, NULL));
  TRY_FROM_PETSC(PetscOptionsSetValue(NULL, "-no_signal_handler", NULL));
  if (status_from_petsc((int)PetscInitialize(&session.argument_count, &session.arguments, NULL,
                                             NULL)) != STATUS_OK)
    return STATUS_INPUT;
  session.owns_petsc = true;
  return STATUS_OK;
}

hjdg_status hjdg_initialize(MPI_Comm comm, int count, const char *const *petsc_options) {
  TRY(require_mpi(comm));
  if (!PetscInitializeCalled) return start_petsc(comm, count, petsc_options);
  if (count > 0)
    FAIL(STATUS_INPUT, "PETSc is already running; give it %s yourself", petsc_options[0]);
  return STATUS_OK;
}

void hjdg_finalize(void) {
  if (!session.owns_petsc) return;
  PetscFinalize();
  MPI_Comm_free(&session.petsc_world);
  PETSC_COMM_WORLD = MPI_COMM_NULL;
  pool_clear(&session.pool);
  session.owns_petsc = false;
}

static void restore_locale(void *callers) { freelocale(uselocale(callers)); }

void session_mute(bool muted) {
  notice_set_handler(session.speaks && !muted ? session.notice_handler : NULL,
                     session.notice_context);
}

Status session_enter_alone(Pool *pool, bool speak) {
  session.speaks = speak;
  session_mute(false);
  locale_t plain = newlocale(LC_ALL_MASK, "C", NULL);
  if (!plain) FAIL(STATUS_SYSTEM, "out of memory");
  return pool_defer(pool, restore_locale, uselocale(plain));
}

static void restore_error_handler(void *unused) {
  (void)unused;
  PetscPopErrorHandler();
}

Status session_enter(Pool *pool, MPI_Comm comm) {
  TRY(require_mpi(comm));
  TRY(session_enter_alone(pool, comm_rank(comm) == 0));
  /* On this process alone, since the next solver may live on other ranks than this one. */
  if (!PetscInitializeCalled) TRY(start_petsc(MPI_COMM_SELF, 0, NULL));
  TRY_FROM_PETSC(PetscPushErrorHandler(PetscReturnErrorHandler, NULL));
  return pool_defer(pool, restore_error_handler, NULL);
}

const char *const *session_options(void) {
  static const char *const none[] = {NULL};
  return session.owns_petsc ? (const char *const *)session.arguments + 1 : none;
}
