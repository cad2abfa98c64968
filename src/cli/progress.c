#include "cli/progress.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* Seconds between lines. In a log the pause doubles from the shortest to the longest. */
#define TERMINAL_PAUSE 0.2
#define SHORTEST_LOG_PAUSE 1.0
#define LONGEST_LOG_PAUSE 60.0

#define WIPE_LINE "\r\033[K"

static struct {
  bool begun, on_terminal, line_open;
  double last, pause;
} display;

static void print_duration(double seconds) {
  const double minute = 60, hour = 3600;
  if (seconds < 2 * minute)
    printf("%.*f s", seconds < 10 ? 1 : 0, seconds);
  else if (seconds < 2 * hour)
    printf("%.0f min", seconds / minute);
  else
    printf("%.1f h", seconds / hour);
}

static void begin(const hjdg_info *info) {
  display.begun = true;
  /* Open MPI's mpirun gives each rank a terminal, even when its own output is a log. */
  display.on_terminal = isatty(STDOUT_FILENO) && !getenv("OMPI_COMM_WORLD_SIZE");
  display.pause = display.on_terminal ? TERMINAL_PAUSE : SHORTEST_LOG_PAUSE;
  printf("%" PRId64 " cells of degree %d, %" PRId64 " unknowns, %d rank%s, from t = %g to %g\n",
         info->cells, info->degree, info->dofs, info->ranks, info->ranks == 1 ? "" : "s",
         info->time, info->end_time);
}

static void print_line(const hjdg_info *info, double seconds_left) {
  progress_clear();
  printf("%3.0f%%  t = %-11.6g step %" PRId64 "  dt = %.3g",
         floor(100 * info->time / info->end_time), info->time, info->steps, info->last_step);
  if (isfinite(seconds_left)) {
    printf("  ");
    print_duration(seconds_left);
    printf(" left");
  }
  display.line_open = display.on_terminal;
  if (display.on_terminal) return;
  printf("\n");
  display.pause = fmin(2 * display.pause, LONGEST_LOG_PAUSE);
}

void progress_show(const hjdg_info *info, double seconds_left, void *context) {
  (void)context;
  const double now = MPI_Wtime();
  if (!display.begun)
    begin(info);
  else if (now - display.last >= display.pause)
    print_line(info, seconds_left);
  else
    return;
  display.last = now;
  fflush(stdout);
}

void progress_clear(void) {
  if (!display.line_open) return;
  printf(WIPE_LINE);
  fflush(stdout);
  display.line_open = false;
}

void progress_print_outcome(const hjdg_outcome *outcome, const char *folder) {
  progress_clear();
  if (outcome->ending.reason)
    printf("the front %s at t = %g\n", outcome->ending.reason, outcome->ending.time);
  printf("finished at t = %g after %" PRId64 " steps, in ", outcome->info.time,
         outcome->info.steps);
  print_duration(outcome->seconds);
  if (outcome->info.has_exact)
    printf("\ndistance from the exact solution: l1 %.3e, l2 %.3e, linf %.3e", outcome->errors.l1,
           outcome->errors.l2, outcome->errors.linf);
  printf("\nresults are in %s\n", folder);
}
