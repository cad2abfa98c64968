/* Whole files, read at once and replaced atomically. */
#ifndef HJDG_BASE_FILE_H
#define HJDG_BASE_FILE_H

#include "base/pool.h"

#include <stdio.h>

/* `data` has a zero byte after its `size` bytes. */
typedef struct {
  char *data;
  size_t size;
} Bytes;

/* A file that is missing, unreadable, a folder or longer than `limit` bytes is bad input. */
Status file_read(Pool *pool, const char *path, size_t limit, Bytes *bytes);

/* Ends the name of a file while it is being written. */
#define TEMPORARY_SUFFIX ".part"

/* Sets the message for the system error `error`, and returns STATUS_SYSTEM. */
Status file_write_failure(const char *path, int error);

/* Writes `path` so that a reader, or a crash, finds either the old content or the new. */
Status file_replace(const char *path, const void *data, size_t size);

/* A file that is printed into memory, and then replaced as a whole. It must not be copied. */
typedef struct {
  const char *path;
  FILE *stream;
  Bytes bytes;
} TextFile;

Status text_file_begin(const char *path, TextFile *file);
Status text_file_finish(TextFile *file);

/* Flushes the finished file `temporary` to the disk and renames it to `path`. */
Status file_commit(const char *temporary, const char *path);

/* Creates `path` and any missing parents with the permissions `mode`. */
Status folder_create(const char *path, unsigned mode);

/* For pool_defer. */
void close_stream(void *stream);
void remove_file(void *path);

#endif
