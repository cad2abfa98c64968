#include "solver/session.h"

#include "parallel/agree.h"

#include <ctype.h>
#include <fnmatch.h>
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
  TRY_PETSC(PetscPushErrorHandler(PetscReturnErrorHandler, NULL));
  TRY_PETSC(PetscOptionsSetValue(NULL, "-no_signal_handler", NULL));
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
  session.argument_count = 0;
}

static void restore_locale(void *callers) { freelocale(uselocale(callers)); }

Status session_enter_alone(Pool *pool, bool speak) {
  notice_set_handler(speak ? session.notice_handler : NULL, session.notice_context);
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
  TRY_PETSC(PetscPushErrorHandler(PetscReturnErrorHandler, NULL));
  return pool_defer(pool, restore_error_handler, NULL);
}

/* Extended shell patterns for the options that PETSc reads as it steps, and as it ends. */
#define READ_WHILE_STEPPING "-@(snes_*|ksp_*|pc_*|mat_*|sf_*|ts_*view*|vec_view*)"
#define READ_AT_THE_END                                                                            \
  "-@(options_@(left|view)|malloc_@(dump|view|test)|log_@(view|all|summary)|memory_view|"          \
  "objects_@(dump|left)|citations|mpidump|get_total_flops|nox|nox_warning)"

static const char *find_unread_option(const char *excused) {
  for (int i = 1; i < session.argument_count; i++) {
    const char *word = session.arguments[i];
    if (word[0] != '-' || !isalpha((unsigned char)word[1])) continue;
    PetscBool used = PETSC_TRUE;
    PetscOptionsUsed(NULL, word + 1, &used);
    if (!used && fnmatch(excused, word, FNM_EXTMATCH) != 0) return word;
  }
  return NULL;
}

Status session_check_options(void) {
  const char *option = find_unread_option("@(" READ_WHILE_STEPPING "|" READ_AT_THE_END ")");
  if (!option) return STATUS_OK;
  FAIL(STATUS_INPUT,
       "%s: PETSc has no use for this option here; check its spelling (the options of hjdg "
       "itself start with two dashes)",
       option);
}

void session_report_unused_options(void) {
  const char *option = find_unread_option(READ_AT_THE_END);
  if (option) notice("PETSc never used the option %s; check its spelling", option);
}
