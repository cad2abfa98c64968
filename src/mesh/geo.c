#include "mesh/geo.h"

#include "base/process.h"
#include "mesh/gmsh.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { SCRIPT_SIZE_LIMIT = 1 << 30 };

/* Read after the user's script, so that these win over its own. Saving all keeps the periodic
 * curves that are in no group, and format 4.1 is the one that then keeps the groups. */
static const char SAVE_OPTIONS[] = "Mesh.SaveAll = 1; Mesh.MshFileVersion = 4.1; Mesh.Binary = 1;\n"
                                   "Mesh.Format = 1; Mesh.NbPartitions = 0;\n"
                                   "Mesh.PartitionSplitMeshFiles = 0; General.Terminal = 1;\n";

/* A file in memory that a child process can open by name. It is in no folder, so nothing is left
 * behind even when the job is killed. */
typedef struct {
  int descriptor;
  char path[sizeof "/dev/fd/2147483647"];
} Temporary;

static void close_temporary(void *file) { close(((Temporary *)file)->descriptor); }

static Status create_temporary(Pool *pool, const char *text, const char **path) {
  Temporary *file;
  ALLOCATE(pool, file, 1);
  file->descriptor = memfd_create("hjdg-gmsh", 0);
  if (file->descriptor >= 0) TRY(pool_defer(pool, close_temporary, file));
  if (file->descriptor < 0 || dprintf(file->descriptor, "%s", text) < 0)
    FAIL(STATUS_SYSTEM, "cannot create a temporary file for gmsh: %s", strerror(errno));
  snprintf(file->path, sizeof file->path, "/dev/fd/%d", file->descriptor);
  *path = file->path;
  return STATUS_OK;
}

static Status check_outcome(const char *path, const char *output, int exit_code) {
  static const char error_mark[] = "Error   : ";
  if (exit_code < 0)
    FAIL(
        STATUS_SYSTEM,
        "%s: cannot run gmsh to mesh it; install Gmsh, or mesh it elsewhere and give the .msh file",
        path);
  const char *error = strstr(output, error_mark);
  if (error) {
    error += strlen(error_mark);
    FAIL(STATUS_INPUT, "%s: gmsh failed: %.*s; correct the script", path,
         (int)strcspn(error, "\033\r\n"), error);
  }
  if (exit_code != 0)
    FAIL(STATUS_INPUT, "%s: gmsh stopped with code %d; run `gmsh -2` on the script to see why",
         path, exit_code);
  return STATUS_OK;
}

Status geo_mesh(Pool *pool, const char *path, Bytes *content) {
  SCRATCH(scratch);
  Bytes script, output;
  TRY(file_read(&scratch, path, SCRIPT_SIZE_LIMIT, &script)); /* gmsh only warns if it cannot */
  const char *options, *result;
  char *operand;
  TRY(create_temporary(&scratch, SAVE_OPTIONS, &options));
  TRY(create_temporary(&scratch, "", &result));
  TRY(pool_format(&scratch, &operand, "%s%s", *path == '/' ? "" : "./", path));
  const char *const arguments[] = {"gmsh", operand, options, "-2", "-v", "2", "-o", result, NULL};
  int exit_code;
  TRY(process_run(&scratch, arguments, &output, &exit_code));
  TRY(check_outcome(path, output.data, exit_code));
  TRY(file_read(pool, result, GMSH_SIZE_LIMIT, content));
  if (content->size == 0)
    FAIL(STATUS_INPUT, "%s: gmsh saved no mesh; remove any Exit or Abort from the script", path);
  return STATUS_OK;
}
