#include "solver/build.h"

#include "kernel/instruction_set.h"
#include "parallel/agree.h"

#include <petscsys.h>
#include <string.h>

/* `widths` has a bit for the lanes of each instruction set that some rank uses. */
static Status describe(Solver *solver, int widths, Bytes *build) {
  char *text;
  TRY(pool_format(&solver->pool, &text, "hjdg %s, PETSc %d.%d, H %s, instruction set",
                  hjdg_version(), PETSC_VERSION_MAJOR, PETSC_VERSION_MINOR,
                  operator_is_compiled(solver->op) ? "compiled" : "interpreted"));
  const char *joint = "";
  for (int lanes = 1; lanes <= widths; lanes *= 2) {
    if (!(widths & lanes)) continue;
    TRY(pool_format(&solver->pool, &text, "%s%s %s", text, joint, instruction_set_name(lanes)));
    joint = " and";
  }
  *build = (Bytes){text, strlen(text)};
  return STATUS_OK;
}

Status build_record(Solver *solver, bool resumed, Bytes *build) {
  const InstructionSet *set = NULL;
  TRY_ALL(solver->comm, instruction_set_choose(&set));
  int widths = set->prebuilt->lanes;
  MPI_Allreduce(MPI_IN_PLACE, &widths, 1, MPI_INT, MPI_BOR, solver->comm);
  if (widths != set->prebuilt->lanes)
    notice("the nodes use different instruction sets, so the last digits may depend on the "
           "partition; set HJDG_SIMD to one that all of them have");
  const char *before = build->size > 0 ? build->data : "an earlier hjdg";
  TRY_ALL(solver->comm, describe(solver, widths, build));
  if (resumed && strcmp(before, build->data) != 0)
    notice("the checkpoint comes from (%s) and this job has (%s), so the result may differ from "
           "that of an unbroken run; for the same bits use the same program, and HJDG_SIMD",
           before, build->data);
  return STATUS_OK;
}
