#ifndef HJDG_BASE_PROCESS_H
#define HJDG_BASE_PROCESS_H

#include "base/file.h"

/* Runs a program found on PATH, without a shell, and waits for it. `arguments` ends with NULL.
 * `output` receives the first megabyte of its standard output and error. `exit_code` is -1 if it
 * could not be started, and 128 plus the signal if it was killed. */
Status process_run(Pool *pool, const char *const *arguments, Bytes *output, int *exit_code);

#endif
