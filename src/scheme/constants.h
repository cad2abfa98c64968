/* The tuned constants of the schemes, the step and the band, each with what it rests on. Those of
 * the stabiliser are in tuning.c, and of the safeguard in filter.c. A tolerance for round-off stays
 * beside its use. */
#ifndef HJDG_SCHEME_CONSTANTS_H
#define HJDG_SCHEME_CONSTANTS_H

#include "element/basis.h"

/* STABILITY, by shape and degree. benchmarks/eigenvalues.py derives these four tables from the
 * operators on periodic meshes, and fails if they are not the values here. */

static const double UPWIND_COURANT[][MAX_DEGREE + 1] = {
    {1.25, 0.409, 0.209, 0.130, 0.089, 0.066, 0.051},
    {1.25, 0.577, 0.336, 0.224, 0.155, 0.118, 0.088},
    {1.25, 0.409, 0.209, 0.130, 0.089, 0.066, 0.051}};
static const double VISCOUS_STIFFNESS[][MAX_DEGREE + 1] = {{0, 12, 60, 170, 380, 739, 1305},
                                                           {0, 4.7, 21, 67, 167, 348, 647},
                                                           {0, 6, 30, 85, 190, 370, 652}};

/* The spectral radii of Feng and Lewis's second derivative and moment, on cells of length 1. */
static const double PXX_RADIUS[] = {4, 36, 146, 420, 976};
static const double MOMENT_RADIUS[] = {16, 144, 575, 1597, 3594};

/* The central scheme's, from its eigenvalues on a uniform mesh when the two layers relax within one
 * such step. The script does not cover them. The relaxation's eigenvalues are real, so they take a
 * share of the axis that the viscosity needs. */
static const double CENTRAL_COURANT[MAX_DEGREE + 1] = {0, 0.5, 0.3, 0.2, 0.15, 0.12, 0.1};
static const double CENTRAL_STIFFNESS[MAX_DEGREE + 1] = {0, 24, 60, 210, 380, 811, 1305};
static const double CENTRAL_SHARED_AXIS = 1.5;

/* THE STEP. docs/time-stepping.md has the formulas and the margins that were measured, and
 * tests/system/test_step.py the cases. */

/* Of the longest step that would be accepted, so that a slowly rising speed repeats none. */
static const double STEP_SAFETY = 0.85;

/* How far a suspect cell's values may move. Times STEP_SAFETY it is just under 1, the limit of a
 * monotone step. */
static const double SUBCELLS_PER_STEP = 1.15;

/* Per step. With data in t, a speed that passes through 0 must not free the step. */
static const double STEP_GROWTH = 1.1, DRIVEN_STEP_GROWTH = 1.02;

/* Of a step that is repeated. An unstable one exaggerates the speeds. */
static const double MOST_SHRINKAGE = 0.1;

/* Times 1 / |dH/dphi|: for accuracy, not stability. */
static const double REACTION_STEP = 0.1;

/* From degree 4. Fitted so that the errors in time and in space are about equal. */
static const double TIME_ERROR_SHARE = 0.5;

/* A start is slow if its speed would allow this few steps; it then gets at least so many. */
enum { SLOW_START_STEPS = 4, LEAST_STEPS = 100 };

/* A span of time is resolved if a parabola follows a formula over it to this part of the formula's
 * size. That makes 27 steps to the period of a sine. */
static const double DATA_TOLERANCE = 1e-4;

/* Over the longest stable step. The propagating surface holds at 1.4, and breaks down here. */
static const double UNSAFE_OVERREACH = 2;

/* A run has broken down at this multiple of the bound on |phi|, or at a step of this part of the
 * end time; with a stop, of the time so far. Both only decide when an error is reported. */
static const double ALLOWED_EXCESS = 30, SHORTEST_STEP = 1e-11;

/* THE NARROW BAND. In cells on each side of the front, which crosses at most one between moves. */
static const double BAND_WIDTH = 4, LEAST_BAND_WIDTH = 2;

/* On an adapted mesh the edge of the usual band would disturb the front, which would get finer
 * cells, and so a narrower band. The wider one costs little, since its cells soon grow. */
static const double ADAPTED_BAND_WIDTH = 10;

/* The next four limit how the band's new cells are filled. None is finely tuned: lifting any one
 * keeps the fronts of tests/system/test_band.py within their bounds, and moves the arrival time of
 * tests/data/cases/slow-strip.yaml, run in a band, by under 0.6 %. */

/* Of the slope at the front. Cells filled more gently would flatten the band from its edge inwards,
 * until ripples made new fronts. */
static const double FILL_LEAST_SLOPE = 0.8;

/* Of the initial slope, for the size of what is filled in. Behind a front that a slow region holds
 * up, each fill would otherwise lower phi further, and draw the front on. */
static const double FILL_MOST_SLOPE = 1.5;

/* A cell further out in the band can lie a little nearer to the front than its donors. That is
 * believed only while it is at least this many cells away. */
static const double FILL_SAFE_DISTANCE = 1.5;

/* Of the initial slope: what band_steepest_slope gives. */
static const double MOST_STEEPENING = 4;

/* LOCAL STEPS. benchmarks/local_steps.py compares the predicted gains with the measured ones. */

/* What a substep costs besides its cells, in cells. */
static const double SUBSTEP_OVERHEAD = 100;

/* At least half of a predicted gain is realised, so from here on nothing is lost. */
static const double LEAST_LOCAL_GAIN = 2;

/* A rank is given at least so many cells of a level, or none. Fewer save less than their exchange
 * costs. */
enum { LEAST_LEVEL_SHARE = 32 };

/* A band has about so many cells, over the square root of the mesh's, if it is round a circle half
 * as wide as the mesh. */
static const double BAND_CELLS_PER_LINE = 20;

/* With `adapt`. A mesh serves for about so many steps of its smallest cells from degree 3 on. */
static const double MOST_ADAPTED_STRETCH = 8;

/* The part of the work that a longer coarsest step must save. */
static const double LEVEL_SAVING = 0.05;

#endif
