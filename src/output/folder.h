/* The result folder: the names in it, and the lock that keeps a second job out. Not collective. */
#ifndef HJDG_OUTPUT_FOLDER_H
#define HJDG_OUTPUT_FOLDER_H

#include "base/file.h"

#include <stdbool.h>

#define SUMMARY_FILE "summary.json"
#define CASE_FILE "case.yaml"
#define HISTORY_FILE "history.csv"
#define PATHS_TABLE "paths.csv"
#define PATHS_POLYDATA "paths.vtp"
#define PROBES_FILE "probes.csv"
#define CHECKPOINT_FILE "checkpoint.h5"
#define PREVIOUS_CHECKPOINT_FILE "checkpoint.previous.h5"
#define SOLUTION_SERIES "solution"
#define FRONT_SERIES "front"
#define FRONTS_MAP_FILE "fronts.geojson"
#define PATHS_MAP_FILE "paths.geojson"
#define PHI_GRIDS "phi"
#define ARRIVAL_GRID "arrival"
#define PICTURE_PREFIX "plot_"

/* The absolute path of any folder, without links. */
Status folder_resolve(Pool *pool, const char *folder, Bytes *resolved);

/* Fails for NULL or an empty name, which would put the files in the root. */
Status results_check_name(const char *folder);

/* Creates the folder if need be, and holds its lock until `pool` is cleared or the process dies.
 * A folder that this call created is removed then if it is still empty. */
Status results_lock(Pool *pool, const char *folder);

/* Fails if the folder holds a file that a run writes. */
Status results_require_none(const char *folder);

/* Fails if `input` is a file in the folder that a run would overwrite. */
Status results_protect(const char *folder, const char *input);

/* Removes the files that a run writes, and no others. */
Status results_clear(const char *folder);

/* Removes only those that a killed job left half written. */
Status results_clear_temporaries(const char *folder);

#endif
