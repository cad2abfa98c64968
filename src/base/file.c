#include "base/file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

void close_stream(void *stream) { fclose(stream); }
void remove_file(void *path) { unlink(path); }

static void close_folder(void *folder) { closedir(folder); }

/* Looks for the name in other letter case, which Windows ignores, or with an ending it hides. */
static Status refuse_unopened(const char *path, int error) {
  SCRATCH(scratch);
  const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
  char *parent;
  TRY(pool_format(&scratch, &parent, "%.*s.", (int)(name - path), path));
  DIR *folder = error == ENOENT && *name ? opendir(parent) : NULL;
  if (folder) TRY(pool_defer(&scratch, close_folder, folder));
  for (const struct dirent *entry; folder && (entry = readdir(folder));) {
    const char *other = entry->d_name;
    if (strcmp(other, name) != 0 && !strncasecmp(other, name, strlen(name)) &&
        strchr(".", other[strlen(name)]))
      FAIL(STATUS_INPUT, "%s: cannot open: %s; did you mean '%s'?", path, strerror(error), other);
  }
  FAIL(STATUS_INPUT, "%s: cannot open: %s; check the path", path, strerror(error));
}

Status file_read(Pool *pool, const char *path, size_t limit, Bytes *bytes) {
  SCRATCH(scratch);
  FILE *stream = fopen(path, "rbe");
  if (!stream) return refuse_unopened(path, errno);
  TRY(pool_defer(&scratch, close_stream, stream));
  struct stat about = {0};
  const bool regular = fstat(fileno(stream), &about) == 0 && S_ISREG(about.st_mode);
  /* A pipe has no size to ask for, so the room grows until a read comes up short. */
  size_t room = regular ? (size_t)about.st_size + 1 : 4096;
  *bytes = (Bytes){0};
  while (bytes->size <= limit && (!regular || (size_t)about.st_size <= limit)) {
    RESIZE(pool, bytes->data, room + 1);
    bytes->size += fread(bytes->data + bytes->size, 1, room - bytes->size, stream);
    if (ferror(stream))
      FAIL(STATUS_INPUT, "%s: cannot read: %s; check the path", path, strerror(errno));
    if (bytes->size < room && bytes->size <= limit) return STATUS_OK;
    room *= 2;
  }
  FAIL(STATUS_INPUT, "%s: larger than the limit of %zu MB for this kind of file; check the path",
       path, limit >> 20);
}

Status file_write_failure(const char *path, int error) {
  FAIL(STATUS_SYSTEM, "%s: cannot write: %s; check the space and permissions there", path,
       strerror(error));
}

/* Returns 0 or the error. Some file systems cannot flush a folder, which is no failure. */
static int flush_path(const char *path) {
  const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return errno;
  const int error = fsync(descriptor) == 0 || errno == EINVAL ? 0 : errno;
  close(descriptor);
  return error;
}

Status file_commit(const char *temporary, const char *path) {
  SCRATCH(scratch);
  int error = flush_path(temporary);
  if (!error && rename(temporary, path) != 0) error = errno;
  if (error) {
    unlink(temporary);
    return file_write_failure(path, error);
  }
  char *copy;
  TRY(pool_format(&scratch, &copy, "%s", path));
  flush_path(dirname(copy));
  return STATUS_OK;
}

Status file_replace(const char *path, const void *data, size_t size) {
  SCRATCH(scratch);
  char *temporary;
  TRY(pool_format(&scratch, &temporary, "%s" TEMPORARY_SUFFIX, path));
  FILE *stream = fopen(temporary, "wbe");
  if (!stream) return file_write_failure(path, errno);
  int error = fwrite(data, 1, size, stream) == size ? 0 : errno;
  if (fclose(stream) != 0 && !error) error = errno;
  if (!error) return file_commit(temporary, path);
  unlink(temporary);
  return file_write_failure(path, error);
}

Status text_file_begin(const char *path, TextFile *file) {
  *file = (TextFile){.path = path};
  file->stream = open_memstream(&file->bytes.data, &file->bytes.size);
  return file->stream ? STATUS_OK : file_write_failure(path, errno);
}

Status text_file_finish(TextFile *file) {
  const bool printed = !ferror(file->stream);
  const Status status = fclose(file->stream) == 0 && printed
                            ? file_replace(file->path, file->bytes.data, file->bytes.size)
                            : file_write_failure(file->path, ENOMEM);
  free(file->bytes.data);
  return status;
}

Status folder_create(const char *path, unsigned mode) {
  SCRATCH(scratch);
  char *copy;
  TRY(pool_format(&scratch, &copy, "%s/", path));
  for (char *slash = strchr(copy + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
    *slash = '\0';
    struct stat about;
    const int error = mkdir(copy, mode) == 0 ? 0 : errno;
    if (error && stat(copy, &about) != 0)
      FAIL(STATUS_SYSTEM, "%s: cannot create the folder: %s; choose another place", copy,
           strerror(error));
    if (error && !S_ISDIR(about.st_mode)) FAIL(STATUS_INPUT, "%s: is a file; give a folder", copy);
    *slash = '/';
  }
  return STATUS_OK;
}
