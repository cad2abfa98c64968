#include "mesh/geo.h"

#include "base/process.h"
#include "base/text.h"
#include "mesh/gmsh.h"

#include <ctype.h>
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

/* Whether a quoted text has an ending, as in Include "part.geo". */
static bool names_a_file(const char *script) {
  for (const char *dot = strchr(script, '.'); dot; dot = strchr(dot + 1, '.')) {
    const char *end = dot + 1;
    while (isalnum((unsigned char)*end) || *end == '_') end++;
    if (isalpha((unsigned char)dot[1]) && (*end == '"' || *end == '\'')) return true;
  }
  return false;
}

/* Gmsh reads no UTF-16, and of a last line without an end it runs only the first statement. Such a
 * script is replaced by a mended copy, unless it must stay in its folder to find other files. */
static Status choose_operand(Pool *pool, const char *path, const char **operand) {
  Bytes saved;
  char *text, *original;
  TRY(file_read(pool, path, SCRIPT_SIZE_LIMIT, &saved)); /* gmsh only warns if it cannot */
  TRY(pool_format(pool, &original, "%s%s", *path == '/' ? "" : "./", path));
  *operand = original;
  const char *last_end = strrchr(saved.data, '\n'), *tail = last_end ? last_end + 1 : saved.data;
  if (names_a_file(saved.data)) {
    if (strchr(tail, ';') != strrchr(tail, ';'))
      notice("%s: gmsh may skip part of the last line; add a line end", path);
    return STATUS_OK;
  }
  TRY(text_decode(pool, path, saved.data, saved.size, &text));
  if (!*tail && strcmp(text, saved.data) == 0) return STATUS_OK;
  TRY(pool_format(pool, &text, "%s\n", text));
  return create_temporary(pool, text, operand);
}

/* Gmsh's first error, without the name by which it knows the script. */
static Status refuse_script(const char *path, const char *operand, const char *error) {
  const size_t named = strlen(operand);
  if (*error == '\'' && !strncmp(error + 1, operand, named) &&
      !strncmp(error + 1 + named, "', ", 3))
    error += named + strlen("'', ");
  const int length = (int)strcspn(error, "\033\r\n");
  /* It quotes a character beyond ASCII by its first byte alone. */
  if (length > 3 && error[length - 3] == '(' && !isascii(error[length - 2]))
    FAIL(STATUS_INPUT, "%s: gmsh failed: %.*sat a typographic sign; retype it in plain ASCII", path,
         length - 3, error);
  FAIL(STATUS_INPUT, "%s: gmsh failed: %.*s; correct the script", path, length, error);
}

static Status check_outcome(const char *path, const char *operand, const char *output,
                            int exit_code) {
  static const char error_mark[] = "Error   : ";
  if (exit_code < 0)
    FAIL(STATUS_SYSTEM,
         "%s: cannot run gmsh; install it, or mesh the script elsewhere and give the .msh file",
         path);
  const char *error = strstr(output, error_mark);
  if (error) return refuse_script(path, operand, error + strlen(error_mark));
  if (exit_code != 0)
    FAIL(STATUS_INPUT, "%s: gmsh stopped with code %d; run `gmsh -2` on the script to see why",
         path, exit_code);
  return STATUS_OK;
}

static Status run_gmsh(Pool *pool, const char *path, const char *operand, Bytes *content) {
  SCRATCH(scratch);
  const char *options, *result;
  TRY(create_temporary(&scratch, SAVE_OPTIONS, &options));
  TRY(create_temporary(&scratch, "", &result));
  const char *const arguments[] = {"gmsh", operand, options, "-2", "-v", "2", "-o", result, NULL};
  Bytes output;
  int exit_code;
  TRY(process_run(&scratch, arguments, &output, &exit_code));
  TRY(check_outcome(path, operand, output.data, exit_code));
  TRY(file_read(pool, result, GMSH_SIZE_LIMIT, content));
  if (content->size == 0)
    FAIL(STATUS_INPUT, "%s: gmsh saved no mesh; remove any Exit or Abort from the script", path);
  return STATUS_OK;
}

Status geo_mesh(Pool *pool, const char *path, Bytes *content) {
  SCRATCH(scratch);
  const char *operand;
  TRY(choose_operand(&scratch, path, &operand));
  return run_gmsh(pool, path, operand, content);
}

Status geo_mesh_text(Pool *pool, const char *path, const char *script, Bytes *content) {
  SCRATCH(scratch);
  const char *operand;
  TRY(create_temporary(&scratch, script, &operand));
  return run_gmsh(pool, path, operand, content);
}
