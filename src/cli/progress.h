/* The progress of a run on standard output: one line that changes on a terminal, and plain lines
 * ever further apart in a log. */
#ifndef HJDG_CLI_PROGRESS_H
#define HJDG_CLI_PROGRESS_H

#include <hjdg.h>

/* Fits hjdg_run_options.progress. */
void progress_show(const hjdg_info *info, double seconds_left, void *context);

/* Wipes the changing line, to make way for other text. */
void progress_clear(void);

void progress_print_outcome(const hjdg_outcome *outcome, const char *folder);

#endif
