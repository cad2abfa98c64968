/* A thread that the kernel bars from the network.
 *
 * Many of GDAL's formats can name further files, to any depth, and some of its libraries speak to
 * servers on their own. No list of those would stay complete, so it runs where no socket opens.
 * The rest of the process, MPI included, is not affected. */
#ifndef HJDG_GIS_OFFLINE_THREAD_H
#define HJDG_GIS_OFFLINE_THREAD_H

#include "base/status.h"

typedef Status Task(void *context);

/* Runs the task there and waits. Its status and message become the caller's. Tasks may nest. */
Status offline_run(Task *task, void *context);

#endif
