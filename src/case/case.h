/* A case file, checked and with its defaults filled in. docs/case-file.md describes the keys. */
#ifndef HJDG_CASE_CASE_H
#define HJDG_CASE_CASE_H

#include "case/code_table.h"
#include "case/data_file.h"
#include "expr/expr.h"

typedef struct {
  const char *file;  /* a .msh or .geo file, or the outline; NULL for the built-in box */
  DataFile outline;  /* a polygon to be meshed, if it has a path */
  double size;       /* of its cells */
  RasterFile raster; /* if it has a path, what the box and the cells are to be taken from */
  Shape shape;
  Point low, high;
  int64_t cells[2];
  bool periodic[2];
  double perturb; /* moves each inner node of an interval by up to this fraction of a cell */
  int64_t seed;
} CaseMesh;

typedef enum { FIELD_RASTER, FIELD_REGIONS, FIELD_DISTANCE, FIELD_POLYGON } FieldKind;

typedef struct {
  const char *group; /* a Gmsh name or number, or "default" */
  double value;
} CaseRegion;

typedef struct {
  const char *name;
  FieldKind kind;
  const char *curve; /* of the mesh, for a distance that has no file */
  RasterFile data;   /* of shapes, only the file counts */
  double no_data;    /* the value where a raster has none; NAN if that is an error */
  bool has_table;
  CodeTable table; /* unless it stands in a file */
  const char *table_file, *table_column;
  int region_count;
  CaseRegion *regions;
} CaseField;

typedef struct {
  const char *group; /* a Gmsh name or number, or "default" */
  Expr value;        /* EXPR_NONE for outflow */
} CaseBoundary;

typedef enum { STABILISER_AUTO, STABILISER_NONE, STABILISER_MINMOD, STABILISER_MOMENT } Stabiliser;
typedef enum { FLUX_LOCAL_LF, FLUX_GLOBAL_LF, FLUX_GODUNOV, FLUX_ENGQUIST_OSHER } Flux;
typedef enum { STEADY_NEWTON, STEADY_SPLITTING } SteadySolver;

typedef enum { SOLVE_EVOLUTION, SOLVE_STEADY, SOLVE_ARRIVAL } Solve;
typedef enum { REINITIALISE_NEVER, REINITIALISE_AT_START, REINITIALISE_ALWAYS } Reinitialise;

typedef enum { SOURCE_AT, SOURCE_POINTS, SOURCE_INSIDE } SourceKind;

/* An entry of `sources`: where and when a front starts. */
typedef struct {
  SourceKind kind;
  Point point;       /* of SOURCE_AT */
  DataFile file;     /* of SOURCE_POINTS */
  Expr inside;       /* of SOURCE_INSIDE: at most 0 in the region; of x, y and fields */
  double time;       /* in a file, of the rows that give none */
  const char *place; /* for messages: "case.yaml:12: sources" */
} FrontSource;

typedef enum { GRID_AUTO, GRID_TIF, GRID_ASC, GRID_NPY } GridFormat;

typedef struct {
  bool wanted;
  DataFile like;    /* if it has a path */
  int64_t cells[2]; /* or else these; without either, those of the box */
  bool has_box;     /* if not, the cells span the mesh */
  Point low, high;
  GridFormat format;
} CaseGrid;

typedef struct {
  double every;          /* 0: start and end only */
  int64_t history_steps; /* a row of history every so many steps, besides the output times */
  bool solution, arrival, front, gradient;
  const char *probes, *paths; /* files, or NULL */
  CaseGrid grid;
} CaseOutput;

typedef struct {
  bool enabled;
  double every_seconds; /* 0: never by the clock */
  double wall_limit;    /* seconds; 0: none given */
} CaseCheckpoint;

typedef enum { LOCAL_STEPS_AUTO, LOCAL_STEPS_NEVER, LOCAL_STEPS_ALWAYS } LocalSteps;

typedef struct {
  bool at_point, when_vanished;
  Point point;
} CaseStop;

typedef struct {
  double tolerance; /* 0: the mesh is not adapted */
  int max_levels;
  double max_cells; /* 0: as many as the memory allows */
} CaseAdapt;

/* Paths are absolute. A formula that was not given is EXPR_NONE. */
typedef struct {
  InputContext *inputs;
  const char *crs; /* as given, or NULL */
  CaseMesh mesh;
  int refine;
  int periodic_count;
  const char *(*periodic)[2]; /* pairs of boundary groups to join */

  ExprGraph *graph;
  Expr hamiltonian, initial, exact, obstacle, target;
  Expr error_region; /* errors are measured where this is not 0 */
  int error_points;  /* and at so many Gauss points per axis of a cell; 0: all over it */
  int field_count, boundary_count;
  CaseField *fields;
  CaseBoundary *boundaries;
  int source_count;
  FrontSource *sources;
  Solve solve;
  Reinitialise reinitialise;

  const char *scheme;      /* lower case; checked against the table of schemes by its owner */
  const char *time_method; /* likewise; "auto" suits the degree */
  int degree;
  bool tensor_basis; /* Q^k instead of P^k, on rectangles */
  Stabiliser stabiliser;
  Flux flux;
  double penalty; /* C of the entropy fix */
  double tvb;     /* M of the minmod limiter */
  double moment;  /* of second-order equations; NAN: automatic */
  bool steady;    /* solve == SOLVE_STEADY */
  bool modified_projection;
  SteadySolver steady_solver;

  bool has_end_time; /* if not, as SOLVE_ARRIVAL allows, end_time is 0 */
  double end_time, cfl;
  double time_step; /* 0: automatic */
  LocalSteps local_steps;
  bool narrow_band;
  double band_width; /* in cells on each side of the front; 0: automatic */
  CaseAdapt adapt;
  CaseStop stop;
  CaseOutput output;
  CaseCheckpoint checkpoint;

  struct CaseDocument *document;
} Case;

typedef struct {
  const char *name;   /* of the file, for messages */
  const char *folder; /* that relative paths in the text start from */
  const char *bytes;  /* in any encoding that base/text.h decodes */
  size_t size;
  int setting_count;
  const char *const *settings; /* KEY=VALUE; relative paths start from the working folder */
  int array_count;
  const NamedArray *arrays; /* must outlive the case */
  bool open_ended;          /* the caller decides how far to go, so `end_time` may be missing */
} CaseSource;

/* Opens no file, so that one rank can read the bytes and every rank parse them. */
Status case_parse(Pool *pool, CaseSource source, Case *problem);

/* Where a dotted key was given, with the key: "case.yaml:12: boundary.inlet" or "--set degree".
 * For messages; valid until the next call. */
const char *case_place(const Case *problem, const char *key);

bool case_is_second_order(const Case *problem);
bool case_is_trapezoidal(const Case *problem);

/* YAML with every default filled in, which parses back to the same case, bit for bit. */
Status case_emit(Pool *pool, const Case *problem, char **yaml);

#endif
