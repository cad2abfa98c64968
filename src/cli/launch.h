/* The program as one of several processes: starting and ending MPI, and speaking once. */
#ifndef HJDG_CLI_LAUNCH_H
#define HJDG_CLI_LAUNCH_H

#include <hjdg.h>

/* Whether this is the first process of the job. Also answers before MPI has started. */
bool launch_is_first(void);

/* Starts MPI. Fails if the launcher belongs to another MPI. Call launch_end in either case. */
hjdg_status launch_begin(void);
void launch_end(void);

/* Prints a fault of the command line, once per job, and returns HJDG_BAD_INPUT. */
__attribute__((format(printf, 1, 2))) hjdg_status complain(const char *format, ...);

/* Prints the library's message, once per job, unless `status` is HJDG_OK. Returns `status`. */
hjdg_status conclude(hjdg_status status);

#endif
