/* hjdg: discontinuous Galerkin solutions of Hamilton-Jacobi equations, phi_t + H = 0.
 *
 * The caller starts MPI, by MPI_Init or hjdg_mpi_begin. A function that takes a communicator or a
 * solver is collective unless it says otherwise: every rank passes the same arguments, and gets the
 * same status and results. The library never exits, installs no signal handler and prints nothing.
 * Use it from one thread.
 */
#ifndef HJDG_H
#define HJDG_H

#include <mpi.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define HJDG_API __attribute__((visibility("default")))

/* The values are the exit codes of the hjdg program. */
typedef int hjdg_status;
enum {
  HJDG_OK = 0,
  HJDG_SYSTEM_FAILURE = 1, /* disk or memory */
  HJDG_BAD_INPUT = 2,
  HJDG_BREAKDOWN = 3, /* of the solution */
  HJDG_STOPPED = 75   /* early, with a checkpoint */
};

/* ---- The library ---------------------------------------------------------------------------- */

HJDG_API const char *hjdg_version(void);

/* Why the last call did not return HJDG_OK: place, value and remedy. */
HJDG_API const char *hjdg_message(void);

/* Receives, on rank 0, what is worth telling but no failure. Notices are dropped by default. */
typedef void hjdg_notice_handler(const char *text, void *context);
HJDG_API void hjdg_set_notice_handler(hjdg_notice_handler *handler, void *context);

/* Optional, and before any other collective call: starts PETSc with the words of these options.
 * Creating a solver then fails if one is misspelt. Without this call, and unless the caller has
 * started it, PETSc starts when it is first needed. */
HJDG_API hjdg_status hjdg_initialize(MPI_Comm comm, int count, const char *const *petsc_options);

/* Ends PETSc if the library started it. Call it after the last solver is destroyed and before
 * MPI_Finalize. */
HJDG_API void hjdg_finalize(void);

/* ---- MPI, for bindings to other languages --------------------------------------------------- */

/* Starts MPI unless it is running, and quickly if no launcher has started the process. Bad input if
 * a launcher has started several that MPI does not join. */
HJDG_API hjdg_status hjdg_mpi_begin(void);

/* hjdg_finalize, and then ends MPI if hjdg_mpi_begin started it. */
HJDG_API void hjdg_mpi_end(void);

/* From a Fortran handle; MPI_COMM_WORLD for NULL. Not collective. */
HJDG_API MPI_Comm hjdg_mpi_comm(const MPI_Fint *handle);

HJDG_API void hjdg_mpi_broadcast(MPI_Comm comm, int root, void *bytes, size_t size);

/* ---- Cases ---------------------------------------------------------------------------------- */

/* Each overrides one key of a case: "degree=3", "output.every=0.1". */
typedef struct {
  int count;
  const char *const *items;
} hjdg_settings;

/* Give either the file or its YAML text. Paths in a text start from the working folder. */
typedef struct {
  const char *file, *text;
  hjdg_settings settings;
} hjdg_case;

/* A case names an array as `array:NAME`, in place of a raster's file or of a list of points. A
 * raster has its top row first, and NAN for no data; a list has a row for each point. */
typedef struct {
  const char *name;
  size_t rows, columns;
  const double *values; /* [row * columns + column]; read on rank 0 only */
} hjdg_array;

/* The list is copied, but the values must outlive the solver. */
typedef struct {
  int count;
  const hjdg_array *items;
} hjdg_arrays;

/* ---- A solver in memory, which writes no results -------------------------------------------- */

typedef struct hjdg_solver hjdg_solver;

/* `l1` and `l2` are means over the domain, or over the case's `error_region`. */
typedef struct {
  double l1, l2, linf;
} hjdg_norms;

typedef struct {
  int dimension, degree, ranks;
  int64_t cells, dofs, steps;
  double time, end_time, last_step;
  bool has_exact; /* the case gives an exact solution */
} hjdg_info;

/* The solver holds the initial data, or the solution of a steady case. NULL after a failure. */
HJDG_API hjdg_status hjdg_solver_create(MPI_Comm comm, hjdg_case source, hjdg_solver **solver);

/* NULL is fine. */
HJDG_API void hjdg_solver_destroy(hjdg_solver *solver);

/* Takes steps, the last of which ends exactly at `time`. */
HJDG_API hjdg_status hjdg_solver_advance(hjdg_solver *solver, double time);

/* Not collective. */
HJDG_API hjdg_info hjdg_solver_info(const hjdg_solver *solver);

/* Fills `values[count]` with phi at `points`, which holds x and y of each point in turn; on an
 * interval y is ignored. A point outside the mesh is bad input. */
HJDG_API hjdg_status hjdg_solver_evaluate(hjdg_solver *solver, size_t count, const double *points,
                                          double *values);

/* The same for "phi", "px", "py" or "arrival", with NAN outside the mesh and where the front has
 * not arrived. An evolution has arrival times with `output.arrival`, unless hjdg_solver_create made
 * it. */
HJDG_API hjdg_status hjdg_solver_sample(hjdg_solver *solver, const char *quantity, size_t count,
                                        const double *points, double *values);

/* Not collective. False with `solve: arrival`, where the arrival time takes the place of phi. */
HJDG_API bool hjdg_solver_has_phi(const hjdg_solver *solver);

/* Not collective. x0, x1, y0 and y1 around the whole mesh. */
HJDG_API void hjdg_solver_box(const hjdg_solver *solver, double box[4]);

/* Empty after a failure. */
typedef struct {
  size_t rows, columns;
  double *values; /* [row * columns + column] */
} hjdg_table;

HJDG_API void hjdg_table_free(hjdg_table *table);

/* A row for each cell of this rank alone: its id, then x and y of each corner, anticlockwise. */
HJDG_API hjdg_status hjdg_solver_mesh(hjdg_solver *solver, hjdg_table *cells);

/* Rows `line, x, y`. `time` is the solver's, or with `solve: arrival` any up to its end. */
HJDG_API hjdg_status hjdg_solver_front(hjdg_solver *solver, double time, hjdg_table *front);

/* The optimal paths to `count` points, as rows `path, t, x, y, px, py`. `path` counts the goals
 * from 0; one that the front has not reached has no rows. */
HJDG_API hjdg_status hjdg_solver_paths(hjdg_solver *solver, size_t count, const double *goals,
                                       hjdg_table *paths);

/* The distance from the case's `exact` solution, now. */
HJDG_API hjdg_status hjdg_solver_errors(hjdg_solver *solver, hjdg_norms *errors);

/* ---- Whole runs, into a result folder ------------------------------------------------------- */

typedef struct {
  const char *folder;
  bool force; /* hjdg_run may overwrite earlier results */

  /* Optional. Called on rank 0 before the first step and after each. `seconds_left` is NAN while
   * there is no estimate. */
  void (*progress)(const hjdg_info *info, double seconds_left, void *context);

  /* Optional. Asked on every rank after each step and each periodic checkpoint. If it is true on
   * any, the run leaves a checkpoint and returns HJDG_STOPPED. */
  bool (*should_stop)(void *context);

  void *context;
} hjdg_run_options;

/* How a run met the case's `stop`. */
typedef struct {
  const char *reason; /* "arrived" or "vanished"; NULL if it has not */
  double time;        /* within the last step */
} hjdg_ending;

typedef struct {
  hjdg_info info;
  hjdg_norms errors; /* if info.has_exact */
  uint64_t checksum;
  double seconds;
  hjdg_ending ending;
} hjdg_outcome;

/* `outcome` may be NULL. It is filled for HJDG_OK and HJDG_STOPPED. */
HJDG_API hjdg_status hjdg_run(MPI_Comm comm, hjdg_case source, hjdg_run_options options,
                              hjdg_outcome *outcome);

/* Continues from the folder's checkpoint, on any number of ranks. The run's options for TS, SNES,
 * KSP and PC are added to PETSc's, where those do not have them. */
HJDG_API hjdg_status hjdg_resume(MPI_Comm comm, hjdg_settings settings, hjdg_run_options options,
                                 hjdg_outcome *outcome);

/* ---- The same with arrays, and under supervision -------------------------------------------- */

/* In these three, `should_stop` also abandons a steady or arrival solve, with HJDG_STOPPED. It must
 * be given on all ranks or on none. */

/* As hjdg_solver_create, but it records `output.arrival`, and needs no `end_time` unless the
 * equation depends on t. Of the options, only `should_stop` and its context count. */
HJDG_API hjdg_status hjdg_solver_create_with(MPI_Comm comm, hjdg_case source, hjdg_arrays arrays,
                                             hjdg_run_options options, hjdg_solver **solver);

/* As hjdg_solver_advance, with `progress` and `should_stop`. A solver that has stopped can go on.
 */
HJDG_API hjdg_status hjdg_solver_advance_with(hjdg_solver *solver, double time,
                                              hjdg_run_options options);

/* As hjdg_run. Unless `solver` is NULL, it receives that of a finished run, to be read and
 * destroyed but not advanced. A run that names arrays cannot be resumed. */
HJDG_API hjdg_status hjdg_run_with(MPI_Comm comm, hjdg_case source, hjdg_arrays arrays,
                                   hjdg_run_options options, hjdg_outcome *outcome,
                                   hjdg_solver **solver);

/* ---- A convergence study -------------------------------------------------------------------- */

#define HJDG_STUDY_TABLE "convergence.csv"
#define HJDG_STUDY_PICTURE "convergence.png"
enum { HJDG_MOST_LEVELS = 20 };

typedef struct {
  int levels;         /* the case's own mesh, and levels - 1 halvings of it */
  const char *folder; /* receives the table and the picture, unless NULL */
  void (*solved)(int level, const hjdg_info *info, void *context); /* optional; called on rank 0 */
  void *context;
} hjdg_study_options;

/* What errors are measured against: the first of these that serves. */
typedef enum {
  HJDG_REFERENCE_EXACT,
  HJDG_REFERENCE_CHARACTERISTICS,
  HJDG_REFERENCE_FINEST
} hjdg_reference;

typedef struct {
  hjdg_info info;
  hjdg_norms errors, orders; /* NAN where there is none; an order is from the level before */
} hjdg_level;

typedef struct {
  hjdg_reference reference;
  const char *objection; /* why characteristics did not serve, or NULL; a constant string */
  bool drawn;            /* false in a build without Cairo */
  int count;
  hjdg_level levels[HJDG_MOST_LEVELS];
} hjdg_study;

HJDG_API hjdg_status hjdg_converge(MPI_Comm comm, hjdg_case source, hjdg_study_options options,
                                   hjdg_study *study);

/* ---- Before a run --------------------------------------------------------------------------- */

typedef struct {
  int64_t cells, dofs;
  double steps; /* if the speeds stay as they start */
  double bytes_per_rank, checkpoint_bytes;
  bool compiled; /* the kernel is in the cache */
} hjdg_estimate;

/* Validates a case on a coarse copy of its mesh, and sizes it for a run on `ranks` ranks. */
HJDG_API hjdg_status hjdg_check(MPI_Comm comm, hjdg_case source, int ranks,
                                hjdg_estimate *estimate);

/* What local time steps would do. A gain is in cell updates, over one step for all cells. */
typedef struct {
  const char *hindrance; /* the setting that rules them out, and leaves the rest 0; or NULL */
  int levels;            /* 1: they are not worth having */
  double gain;
  double ideal_gain; /* if neighbouring levels did not overlap */
  double x, y, size; /* the centre and the diameter of the cell that needs the shortest step */
} hjdg_step_forecast;

/* As hjdg_check, with that forecast. */
HJDG_API hjdg_status hjdg_check_steps(MPI_Comm comm, hjdg_case source, int ranks,
                                      hjdg_estimate *estimate, hjdg_step_forecast *forecast);

typedef enum { HJDG_FORMAT_TEXT, HJDG_FORMAT_JSON } hjdg_format;

/* Describes a .msh or .geo file. Not collective, and needs no MPI. Pass `*report` to free(). */
HJDG_API hjdg_status hjdg_mesh_report(const char *path, hjdg_format format, char **report);

/* ---- After a run ---------------------------------------------------------------------------- */

/* Every member may be NULL. */
typedef struct {
  const char *destination; /* a folder; by default that of the results */
  const char *format;      /* "png", the default, or "svg" */
  const double *time;      /* shows the output nearest to it, instead of the last */
  void (*drawn)(const char *path, void *context); /* called after each picture */
  void *context;
} hjdg_plot_options;

/* Draws what a result folder holds. Not collective, and needs no MPI. Bad input in a build without
 * Cairo. */
HJDG_API hjdg_status hjdg_plot(const char *folder, hjdg_plot_options options);

/* The same with flags. With HJDG_PLOT_Y_DOWN, y grows downwards in the plane, as a depth does. */
enum { HJDG_PLOT_Y_DOWN = 1 };
HJDG_API hjdg_status hjdg_plot_with(const char *folder, hjdg_plot_options options, unsigned flags);

#ifdef __cplusplus
}
#endif

#endif
