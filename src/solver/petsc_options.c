#include "solver/petsc_options.h"

#include "parallel/agree.h"
#include "solver/session.h"
#include "stepper/ts_options.h"

#include <ctype.h>
#include <fnmatch.h>
#include <petscsys.h>
#include <stdbool.h>
#include <string.h>
#include <strings.h>

/* Extended shell patterns for the options that PETSc reads as it steps, and as it ends. */
#define READ_WHILE_STEPPING "-@(snes_*|ksp_*|pc_*|mat_*|sf_*|ts_*view*|vec_view*)"
#define READ_AT_THE_END                                                                            \
  "-@(options_@(left|view)|malloc_@(dump|view|test)|log_@(view|all|summary)|memory_view|"          \
  "objects_@(dump|left)|citations|mpidump|get_total_flops|nox|nox_warning)"

/* Those that decide the steps, rather than report on them. */
#define DECIDES_STEPS "-@(ts|snes|ksp|pc)_!(*view*|*monitor*|converged_reason)"

static bool is_option_name(const char *word) {
  return word[0] == '-' && isalpha((unsigned char)word[1]);
}

/* An option that has been renamed is gone, and so is not among the unread. */
static bool is_unread(const char *word) {
  PetscInt count = 0;
  char **names = NULL, **values = NULL;
  if (PetscOptionsLeftGet(NULL, &count, &names, &values) != 0) return false;
  bool unread = false;
  for (PetscInt i = 0; i < count; i++) unread |= strcasecmp(names[i], word + 1) == 0;
  (void)PetscOptionsLeftRestore(NULL, &count, &names, &values);
  return unread;
}

static const char *find_unread_option(const char *excused) {
  for (const char *const *word = session_options(); *word; word++)
    if (is_option_name(*word) && is_unread(*word) && fnmatch(excused, *word, FNM_EXTMATCH) != 0)
      return *word;
  return NULL;
}

Status petsc_options_check(void) {
  const char *option = find_unread_option("@(" READ_WHILE_STEPPING "|" READ_AT_THE_END ")");
  if (!option) return STATUS_OK;
  FAIL(STATUS_INPUT,
       "%s: PETSc has no use for this option here; check its spelling (the options of hjdg "
       "itself start with two dashes)",
       option);
}

void petsc_options_report_unused(void) {
  const char *option = find_unread_option(READ_AT_THE_END);
  if (option) notice("PETSc never used the option %s; check its spelling", option);
}

static void free_petsc_text(void *text) { (void)PetscFree(text); }

Status petsc_options_for_steps(Pool *pool, Bytes *options) {
  SCRATCH(scratch);
  char *all = NULL, *rest = NULL;
  TRY_FROM_PETSC(PetscOptionsGetAll(NULL, &all));
  TRY(pool_defer(&scratch, free_petsc_text, all));
  *options = (Bytes){0};
  ALLOCATE(pool, options->data, strlen(all) + 2);
  bool keep = false;
  for (char *word = strtok_r(all, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
    if (is_option_name(word)) keep = fnmatch(DECIDES_STEPS, word, FNM_EXTMATCH | FNM_CASEFOLD) == 0;
    if (keep) options->size += (size_t)sprintf(options->data + options->size, "%s ", word);
  }
  return STATUS_OK;
}

Status petsc_options_restore(Bytes stored) {
  SCRATCH(scratch);
  Bytes present;
  TRY(ts_respell_options());
  TRY(petsc_options_for_steps(&scratch, &present));
  TRY_FROM_PETSC(PetscOptionsInsertString(NULL, stored.data));
  TRY(ts_respell_options());
  TRY_FROM_PETSC(PetscOptionsInsertString(NULL, present.data));
  return STATUS_OK;
}
