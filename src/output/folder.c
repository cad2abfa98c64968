#include "output/folder.h"

#include "base/types.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define NUMBERED "_[0-9][0-9][0-9]+([0-9])"

/* Every file that a run writes, as an extended shell pattern. */
static const char *const result_patterns[] = {
    CHECKPOINT_FILE,
    PREVIOUS_CHECKPOINT_FILE,
    SUMMARY_FILE,
    CASE_FILE,
    HISTORY_FILE,
    PROBES_FILE,
    PATHS_TABLE,
    PATHS_POLYDATA,
    SOLUTION_SERIES ".pvd",
    SOLUTION_SERIES NUMBERED ".vtu",
    FRONT_SERIES ".pvd",
    FRONT_SERIES NUMBERED ".@(vtp|csv)",
    FRONTS_MAP_FILE,
    PATHS_MAP_FILE,
    "@(" ARRIVAL_GRID "|" PHI_GRIDS NUMBERED ").@(tif|tif.aux.xml|asc|prj|npy)",
    PICTURE_PREFIX "@(field|arrival|fronts|mesh|levels|range|step|errors|length|area).@(png|svg)"};

Status folder_resolve(Pool *pool, const char *folder, Bytes *resolved) {
  char path[PATH_MAX];
  if (!realpath(folder, path))
    FAIL(STATUS_INPUT, "%s: cannot find this folder: %s; check the path", folder, strerror(errno));
  resolved->size = strlen(path);
  return pool_format(pool, &resolved->data, "%s", path);
}

Status results_check_name(const char *folder) {
  if (!folder || !*folder) FAIL(STATUS_INPUT, "the result folder has an empty name; give it one");
  return STATUS_OK;
}

static int is_result(const struct dirent *entry) {
  for (int i = 0; i < COUNT_OF(result_patterns); i++) {
    char pattern[NAME_MAX];
    snprintf(pattern, sizeof pattern, "%s?(" TEMPORARY_SUFFIX ")", result_patterns[i]);
    if (fnmatch(pattern, entry->d_name, FNM_EXTMATCH) == 0) return true;
  }
  return false;
}

static bool same_file(const struct stat *a, const struct stat *b) {
  return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* In alphabetical order, so that a checkpoint goes before the files that it counts on. */
static Status visit_results(const char *folder, Status (*visit)(const char *, const void *),
                            const void *context) {
  SCRATCH(scratch);
  struct dirent **entries = NULL;
  const int count = scandir(folder, &entries, is_result, alphasort);
  if (count < 0) return file_write_failure(folder, errno);
  Status status = STATUS_OK;
  for (int i = 0; i < count; i++) {
    char *path;
    if (status == STATUS_OK)
      status = pool_format(&scratch, &path, "%s/%s", folder, entries[i]->d_name);
    if (status == STATUS_OK) status = visit(path, context);
    free(entries[i]);
  }
  free(entries);
  return status;
}

static Status refuse_result(const char *path, const void *folder) {
  FAIL(STATUS_INPUT,
       "%s: the folder holds earlier results (%s); give --force to overwrite them, or another "
       "folder with --out, or continue them with `hjdg resume`",
       (const char *)folder, basename(path));
}

Status results_require_none(const char *folder) {
  return visit_results(folder, refuse_result, folder);
}

static Status refuse_input(const char *path, const void *input) {
  struct stat result;
  if (lstat(path, &result) != 0 || !same_file(&result, input)) return STATUS_OK;
  FAIL(STATUS_INPUT,
       "%s: this file is an input, and a result would overwrite it; rename it, or give another "
       "folder with --out",
       path);
}

Status results_protect(const char *folder, const char *input) {
  struct stat about;
  if (!input || stat(input, &about) != 0) return STATUS_OK;
  return visit_results(folder, refuse_input, &about);
}

static Status remove_result(const char *path, const void *context) {
  (void)context;
  return unlink(path) == 0 || errno == ENOENT ? STATUS_OK : file_write_failure(path, errno);
}

Status results_clear(const char *folder) { return visit_results(folder, remove_result, NULL); }

static Status remove_temporary(const char *path, const void *context) {
  return fnmatch("*" TEMPORARY_SUFFIX, path, 0) == 0 ? remove_result(path, context) : STATUS_OK;
}

Status results_clear_temporaries(const char *folder) {
  return visit_results(folder, remove_temporary, NULL);
}

typedef struct {
  char *folder, *path;
  int descriptor;
  bool held, created_folder;
} Lock;

static void release_lock(void *resource) {
  const Lock *lock = resource;
  if (lock->held) unlink(lock->path);
  if (lock->descriptor >= 0) close(lock->descriptor);
  if (lock->held && lock->created_folder) rmdir(lock->folder);
}

static Status refuse_second_job(const Lock *lock) {
  char holder[HOST_NAME_MAX + 32] = "";
  if (pread(lock->descriptor, holder, sizeof holder - 1, 0) <= 0) strcpy(holder, "just starting");
  FAIL(STATUS_INPUT,
       "%s: another job is writing to this folder (%s); wait for it, stop it, or use another "
       "folder",
       lock->folder, holder);
}

/* Leaves `held` false if the last holder removed the file between our opening and locking it. */
static Status try_lock(Lock *lock) {
  if (lock->descriptor >= 0) close(lock->descriptor);
  lock->descriptor = open(lock->path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (lock->descriptor < 0) return file_write_failure(lock->folder, errno);
  if (flock(lock->descriptor, LOCK_EX | LOCK_NB) != 0) {
    if (errno == EWOULDBLOCK) return refuse_second_job(lock);
    notice("%s: this file system has no locks (%s), so a second job here would go unnoticed",
           lock->folder, strerror(errno));
  }
  struct stat opened, named;
  if (fstat(lock->descriptor, &opened) != 0) return file_write_failure(lock->folder, errno);
  lock->held = stat(lock->path, &named) == 0 && same_file(&opened, &named);
  return STATUS_OK;
}

Status results_lock(Pool *pool, const char *folder) {
  struct stat about;
  const bool exists = stat(folder, &about) == 0;
  if (exists && !S_ISDIR(about.st_mode))
    FAIL(STATUS_INPUT, "%s: this is a file; give the name of a result folder", folder);
  Lock *lock;
  ALLOCATE(pool, lock, 1);
  *lock = (Lock){.descriptor = -1, .created_folder = !exists};
  TRY(pool_format(pool, &lock->folder, "%s", folder));
  TRY(pool_format(pool, &lock->path, "%s/.hjdg.lock", folder));
  TRY(pool_defer(pool, release_lock, lock));
  TRY(folder_create(folder, 0777));
  while (!lock->held) TRY(try_lock(lock));
  char host[HOST_NAME_MAX + 1] = "";
  gethostname(host, sizeof host - 1);
  if (ftruncate(lock->descriptor, 0) == 0)
    dprintf(lock->descriptor, "process %ld on %s", (long)getpid(), host);
  return STATUS_OK;
}
