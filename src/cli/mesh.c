#include "cli/command.h"
#include "cli/launch.h"

#include <stdio.h>
#include <stdlib.h>

static hjdg_status mesh(const Arguments *arguments) {
  hjdg_status status = HJDG_OK;
  if (launch_is_first()) {
    const hjdg_format format = arguments->value[OPTION_JSON] ? HJDG_FORMAT_JSON : HJDG_FORMAT_TEXT;
    char *report = NULL;
    status = conclude(hjdg_mesh_report(arguments->operand, format, &report));
    if (status == HJDG_OK) fputs(report, stdout);
    free(report);
  }
  MPI_Bcast(&status, 1, MPI_INT, 0, MPI_COMM_WORLD);
  return status;
}

const Command command_mesh = {
    .name = "mesh",
    .operand = "FILE",
    .summary = "Report the cells, area, boundary, groups and quality of a mesh",
    .details = "FILE is a Gmsh .msh file, or a .geo file that the gmsh program meshes.",
    .options = TAKES(OPTION_JSON),
    .run = mesh};
