/* What the kernel is given for one Runge-Kutta stage, and what it reports.
 *
 * The kernel works on blocks of cells or faces, one to a SIMD lane, and on tiles of blocks, small
 * enough to stay in the cache. In each tile it makes three passes:
 *   1. every cell of the tile, and of the halo around it, writes its traces to the work area;
 *   2. every face reads the traces of its two sides, and writes a record for each side;
 *   3. every cell reads its faces' records, adds its own terms, and writes the new state.
 * LDG needs only the jumps of phi, so in a calm tile it skips the second pass.
 * Arrays of doubles are laid out [block][value][lane]. */
#ifndef HJDG_KERNEL_JOB_H
#define HJDG_KERNEL_JOB_H

#include "element/tables.h"

typedef uint64_t BlockSet; /* the cell blocks of a tile */
typedef uint8_t LaneSet;
enum { TILE_BLOCKS = 64 };

typedef enum {
  KERNEL_ROE,
  KERNEL_LDG,
  KERNEL_CHENG_SHU,
  KERNEL_HU_SHU,
  KERNEL_QUADRATIC
} KernelScheme;
typedef enum { KERNEL_LAX_FRIEDRICHS, KERNEL_GODUNOV, KERNEL_ENGQUIST_OSHER } KernelFlux;

/* X(name): what a compiled kernel knows as constants, besides its element and H. */
#define FORM_MEMBERS(X)                                                                            \
  X(scheme)       /* a KernelScheme */                                                             \
  X(flux)         /* a KernelFlux */                                                               \
  X(coefficients) /* how many terms of H depend on the place alone, and are tabulated */           \
  X(second_order) /* whether H has second derivatives */                                           \
  X(uses_phi)

typedef struct {
  FORM_MEMBERS(DECLARE_SIZE)
} KernelForm;

/* The inputs and outputs of the program for H. A program may stop after any of the outputs.
 * Those up to RESULT_BY_PHI are taken at a zero Hessian, which they do not read. */
enum {
  ARGUMENT_PX,
  ARGUMENT_PY,
  ARGUMENT_PHI,
  ARGUMENT_PXX,
  ARGUMENT_PXY,
  ARGUMENT_PYY,
  ARGUMENT_COEFFICIENTS
};
enum {
  RESULT_H,
  RESULT_BY_PX,
  RESULT_BY_PY,
  RESULT_BY_PHI,
  RESULT_ADDED_RATE, /* RESULT_H minus the whole H */
  RESULT_BY_PXX,
  RESULT_BY_PXY,
  RESULT_BY_PYY,
  RESULTS
};

/* The values of a cell block: the gradients of the two reference coordinates, then the height
 * |cell| / |face| of each face. */
enum { CELL_GRADIENTS = 0, CELL_HEIGHTS = 4 };

/* The values of a face block. The unit normal points from side 0 to side 1, and each side's scale
 * is |face| / |cell|. Side 0 is the cell with the lower global id; a wall has no side 1. */
enum { FACE_NORMAL = 0, FACE_INVERSE_LENGTH = 2, FACE_SCALES = 3, FACE_VALUES = 5 };

/* What phi is drawn to at a wall's point is the datum or, without data, the cell's linear part
 * taken straight inwards from the point, level with the centre: the mean plus weight i times mode 1
 * + i. */
enum { WALL_DATUM = 0, WALL_WEIGHTS = 1, WALL_VALUES = 3 };

/* Records in the work area are read by other lanes than wrote them. A block of records is stored
 * as chunks of [lane][RECORD_CHUNK], and a record is addressed by the offset of its first chunk. */
enum { RECORD_CHUNK = 4 };

static inline int record_block_size(int values, int lanes) {
  return (values + RECORD_CHUNK - 1) / RECORD_CHUNK * RECORD_CHUNK * lanes;
}

/* What a face leaves for each side: roe and ldg only the first. RECORD_FLOW has one per axis. */
typedef enum { RECORD_FLUX, RECORD_MARKS, RECORD_FLOW, WIDE_RECORDS = RECORD_FLOW + 2 } FaceRecord;

/* A wall has no side 1, and leaves in that record what the viscosity needs: the mean grazing slope,
 * and a number above 0 if data enter. */
enum { NOTE_GRAZING, NOTE_FED, WALL_NOTES };

#define RECORDS_PER_SIDE(scheme) ((scheme) > KERNEL_LDG ? WIDE_RECORDS : 1)

/* The work area holds the traces of [cell block, then halo block][face], then one outer trace per
 * wall block, then the records of [face block][side]. */
typedef struct {
  LocalIndex first_block, first_halo, first_face;
  int32_t blocks, halo_blocks;
  int32_t face_blocks, wall_blocks; /* the walls are the last of the face blocks */
  int32_t outer_traces, records;    /* offsets in the work area */
  BlockSet active;                  /* the others are neither read nor written as cells */
  bool plain;                       /* it has no wall, and no jump of H */
  bool watched;                     /* some cell of it is; see CellBlock */
} Tile;

typedef struct {
  LaneSet live;    /* the other lanes keep their values */
  LaneSet watched; /* for LDG: nearly rough as the step began. Only these get viscosity in it */
  LaneSet suspect; /* the safeguard is to check these after the step, and then clears them */
  LaneSet wall[MAX_FACES];
  LaneSet outflow[MAX_FACES];  /* the face is a wall without data */
  LaneSet detached[MAX_FACES]; /* no viscosity crosses: such a wall, or a jump of H */
  LaneSet cut[MAX_FACES];      /* a narrow band ends here: the face is detached, and has no jump */
  LaneSet holds_flux[MAX_FACES]; /* for LDG, the face's record is a flux and not a jump */
} CellBlock;

typedef struct {
  BlockSet serves; /* the blocks that hold a cell of these faces */
  LaneSet special; /* on a wall, it has data; elsewhere, H jumps across the face */
  LaneSet idle;    /* no live cell reads these, so they need none of the rare paths */
} FaceBlock;

/* A rank's mesh, as the kernel reads it. */
typedef struct {
  LocalIndex owned, tile_count;
  Tile *tiles;
  bool has_jumps; /* of H, across some face */

  CellBlock *cell_blocks;
  BlockSet *cell_serves; /* [cell block]: the blocks of its tile that need its traces */
  double *cell_geometry;
  double *cell_coefficients; /* values: [coefficient][point] */
  int32_t *cell_records;     /* [block][face][lane]: offsets in the work area */
  int32_t *cell_across;      /* likewise, of the neighbour's trace */

  BlockSet *halo_serves;
  LocalIndex *halo_cells; /* [block][lane], owned or ghost */
  double *halo_geometry;

  FaceBlock *face_blocks;
  int32_t
      *face_traces; /* [block][side][lane]; for side 1 of a wall, the cell's modes in the tile */
  double *face_geometry;
  double *face_coefficients[2]; /* by side; values: [coefficient][point] */
  LocalIndex *first_wall;       /* [tile]: its first block in `wall_data` */
  double *wall_data;            /* values: [WALL_DATUM or WALL_WEIGHTS + i][point] */

  double *work;
} Plan;

/* output = own_weight * input + rate_weight * L(input) + sum of weight * (state - input) */
typedef struct {
  double time;
  const double *input;
  double *output; /* not the input, but it may be a blended state */
  double own_weight, rate_weight;
  int blend_count;
  const double *blend_state[2];
  double blend_weight[2];
  double *input_copy;  /* receives the input, unless NULL */
  bool first, measure; /* the first of a step */
} Stage;

/* The largest value of each over the cells. Viscosity is always reported, the rest when the stage
 * asks. A rate is in units of 1 / time. */
typedef enum {
  MEASURE_ADVECTION, /* speed / width of the cell */
  MEASURE_SUSPECT,   /* the same over the suspect cells, where the monotone step must be stable */
  MEASURE_VISCOSITY, /* viscosity / inradius^2 */
  MEASURE_DIFFUSION, /* as the last, for the equation's own second derivatives */
  MEASURE_BACKWARD,  /* likewise, for those with the wrong sign */
  MEASURE_REACTION,  /* |dH/dphi| */
  MEASURE_GRADIENT,
  MEASURE_SPEED_X,
  MEASURE_SPEED_Y,
  MEASURE_AMPLITUDE,    /* the sum of |coefficient| */
  MEASURE_TOP_MODES,    /* from degree 4: that sum over the modes of the highest degree */
  MEASURE_FOURTH_ORDER, /* and that from degree 4 up, times MEASURE_ADVECTION^4 */
  MEASURE_HIGHEST,      /* cell mean */
  MEASURE_LOWEST,       /* minus the cell mean */
  MEASURE_DATA,         /* |phi| as boundary data and obstacles prescribe it; not the kernel's */
  MEASURE_SOURCE,       /* |H| at zero gradient */
  MEASURE_NOT_FINITE,   /* 1 if some rate is infinite or NaN */
  MEASURES
} Measure;

/* What a measure is before any cell has been seen. */
static inline double measure_of_nothing(int measure) {
  return measure == MEASURE_HIGHEST || measure == MEASURE_LOWEST ? -__builtin_inf() : 0;
}

typedef struct {
  double largest[MEASURES];
  double sampled_cell_seconds, sampled_face_seconds; /* from a few tiles: only the ratio counts */
} KernelReport;

/* What makes a cell rough, or suspect; docs/stabiliser.md gives the formulas. */
typedef struct {
  bool on;
  bool guarded;          /* there is a safeguard to mark suspects for */
  bool corners;          /* H has some, or barriers: a cell whose velocity turns is suspect too */
  double threshold;      /* of roughness, per unit of a face's height */
  double allowance;      /* of roughness, as a part of the range of the gradient around the cell */
  double turning;        /* as a part of the speed */
  double least_gradient; /* below this a cell counts as flat */
} Sensor;

typedef struct {
  double gain, cap, penalty;
} Viscosity;

/* The constants of second-order equations; docs/second-order.md explains them. */
typedef struct {
  double penalty, damping;
  double penalty_cost, damping_cost; /* their stiffness, over that of the stabiliser */
} HessianConstants;

/* By cell, to the end of the last block. Their product is what MEASURE_ADVECTION would be. */
typedef struct {
  double *speed; /* the largest |dH/dp| over gradients of size 1 */
  double *inverse_width;
} Paces;

typedef struct {
  const Plan *plan;
  const Tables *tables;
  KernelForm form;
  const struct Interpreter *interpreter; /* for a kernel that was not compiled for its H */
  const double *uniforms;                /* the terms of H that depend on t alone */
  const double *ghosts;                  /* [ghost][mode] */
  Stage stage;
  const struct Check *check; /* unless NULL, the kernel does this instead of a stage */
  Paces paces;               /* likewise, it fills these */

  bool published; /* the scheme exactly as in its paper */
  bool linear;    /* dH/dp is free of p */
  bool viscous;
  int convexity; /* 1 if H is convex and -1 if concave, in a stabilised run of first order; else 0
                  */
  Sensor sensor;
  Viscosity viscosity;
  HessianConstants hessian;
  double *backward;                     /* [block][lane]: raised to each cell's MEASURE_BACKWARD */
  double entropy_penalty, jump_penalty; /* C of the entropy fix; the second where H jumps */
  double gradient_scale;                /* a typical |grad phi|, from the last step */
  double least_speed[2];                /* Lax-Friedrichs coefficients are at least these */
  double (*clock)(void);
} KernelJob;

/* Runs the stage on the listed tiles and folds what it finds into `report`. */
typedef void KernelSweep(const KernelJob *job, const LocalIndex *tiles, LocalIndex count,
                         KernelReport *report);

#endif
