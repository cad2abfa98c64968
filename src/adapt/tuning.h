/* The fitted constants of adaptive refinement. docs/adaptivity.md has the formulas, and
 * benchmarks/adapt.py the evidence: the true error over the tolerance, and the time to reach it. */
#ifndef HJDG_ADAPT_TUNING_H
#define HJDG_ADAPT_TUNING_H

#include "mesh/mesh.h"

/* The mean error of a smooth cell, over the jumps of phi and of size * phi_n / k^2. */
static const double ERROR_PER_JUMP = 0.2;
static const double ERROR_PER_KINK = 0.1;

/* Roughness is k^2 error / (size |grad phi|) over this, and at most 1. */
static const double FULL_ROUGHNESS = 0.05;
static const double LEAST_ROUGHNESS = 0.05;  /* of a cell that counts as rough */
static const double SMEARED_ROUGHNESS = 0.2; /* from here on, a kink hides much of its error... */
static const double SMEARED_ERROR = 3;       /* ...which is so many times what the jumps show */

/* The error that a cell makes in the time of crossing it: of a fully rough one over its present
 * error, and of a first-order one over its change of gradient along a step of the lattice. */
static const double ROUGH_LEAK = 0.3;
static const double MONOTONE_LEAK = 0.08;
static const double CUT_LEAK = 0.3;      /* of one at an obstacle, over its whole gradient */
static const double LOPSIDED_KINK = 0.3; /* the inflows differ by this part of their sum */

/* Where H has a corner, a cell whose gradient changes by this part is troubled on and off. */
static const double SHARP_TURN = 0.3;

/* Weights in a cell's share. Smooth cells are paid for all the time, unlike those of a kink, but
 * their errors grow with the area where characteristics spread. Of what leaks towards a kink,
 * little is left at any time. */
static const double SMOOTH_WEIGHT = 0.8;
static const double SPREADING_WEIGHT = 3;
static const double SWALLOWED_LEAK = 0.3;

/* The corner of a front is resolved once its fan is so many cells wide. */
static const double OPENING_SIZES = 4;

/* Parts of the tolerance: for the sum of the shares, for any one fan, and for what may be added by
 * sparing the thinnest cells. */
static const double AIM = 0.65;
static const double FAN_AIM = 0.3;
static const double HEIGHT_ALLOWANCE = 0.12;

/* In powers of 2: by how much a cell's share, or its height, must be on the safe side for it to be
 * coarsened. */
static const double SHARE_HYSTERESIS = 0;
static const double HEIGHT_HYSTERESIS = 0.3;

/* A kink heals once characteristics have run into it from so many heights away. Steps are common,
 * so a slow kink waits for the fastest, if that is at most so many times as fast. */
static const double HEALING_HEIGHTS[] = {[SHAPE_SEGMENT] = 10, [SHAPE_TRIANGLE] = 5};
static const double MOST_WAITING = 6;

/* A mesh serves for so many evaluations of L, which cost several times as much as making it; for at
 * most one part in so many of the run; and while a kink waits, for at most this part of its time.
 */
static const double STAGES_PER_MESH = 60;
static const double LEAST_MESHES = 20;
static const double PART_OF_WAIT = 0.4;
static const double SHORTEST_SERVICE = 0.4; /* of the usual number of steps */

#endif
