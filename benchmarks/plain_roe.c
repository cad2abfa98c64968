/* The baseline for the rate: the published Roe scheme and SSP-RK3 for one fixed problem,
 * phi_t = sqrt(1 + |grad phi|^2) on a jittered periodic triangulation of the unit square. It has a
 * nodal basis of degree DEGREE (2 or 3), one SIMD lane per cell, and no MPI or step control.
 *
 *   plain_roe_DEGREE N      (2 N^2 cells)
 *
 * Prints its rate, and its mean error, so that the work is known to be real. */
#include "base/clock.h"
#include "native_vector.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
  NODES = (DEGREE + 1) * (DEGREE + 2) / 2,
  EDGE_NODES = DEGREE + 1,       /* and as many Gauss points */
  POINTS = DEGREE == 2 ? 6 : 12, /* of the cell's rule, which is exact to degree 2 DEGREE */
  STEPS = 20
};

/* NOLINTNEXTLINE(bugprone-macro-parentheses): `i` is a name to declare */
#define EACH(i, n) _Pragma("GCC unroll 12") for (int i = 0; i < (n); i++)

/* Edge f runs from vertex f to vertex f + 1. The first nodes lie on edge 0, and turn[f] relabels
 * edge f as edge 0. The reference coordinates are r and s. */
static int node[NODES][3], turn[3][NODES];
static double point_r[POINTS], point_s[POINTS], point_weight[POINTS];
static double at_point[POINTS][NODES], dr_point[POINTS][NODES], ds_point[POINTS][NODES];
static double at_edge[EDGE_NODES][NODES], dr_edge[EDGE_NODES][NODES], ds_edge[EDGE_NODES][NODES];
static double project[NODES][POINTS], lift[NODES][EDGE_NODES];

/* The geometry of LANES cells. */
typedef struct {
  Vector rx, ry, sx, sy; /* the inverse Jacobian */
  Vector height[3];      /* the distance of each edge from the opposite vertex */
  Vector inverse_determinant;
  Vector their_foot[3], their_inverse_height[3]; /* the neighbour's apex, from the shared edge */
  int their_first[3][LANES];                     /* the offset of the neighbour's first value */
  unsigned char their_edge[3][LANES];
} Block;

/* Lagrange polynomial i, or its derivative along (dr, ds) unless that is 0. */
static double shape(int i, double r, double s, int dr, int ds) {
  const double weights[3] = {1 - r - s, r, s}, slopes[3] = {-dr - ds, dr, ds};
  double value = 1, derivative = 0;
  for (int a = 0; a < 3; a++)
    for (int m = 0; m < node[i][a]; m++) {
      const double factor = (DEGREE * weights[a] - m) / (m + 1);
      derivative = derivative * factor + value * DEGREE * slopes[a] / (m + 1);
      value *= factor;
    }
  return dr || ds ? derivative : value;
}

static void place_nodes_and_points(void) {
  int n = 0;
  for (int c = 0; c <= DEGREE; c++)
    for (int b = 0; b + c <= DEGREE; b++, n++) {
      node[n][0] = DEGREE - b - c;
      node[n][1] = b;
      node[n][2] = c;
    }
  for (int f = 0; f < 3; f++)
    for (int i = 0; i < NODES; i++)
      for (int j = 0; j < NODES; j++)
        if (node[j][f] == node[i][0] && node[j][(f + 1) % 3] == node[i][1]) turn[f][i] = j;
  /* Dunavant's rules: two barycentric coordinates and the weight of each three points. */
  static const double rules[2][4][3] = {{{.445948490915965, .445948490915965, .223381589678011},
                                         {.091576213509771, .091576213509771, .109951743655322}},
                                        {{.249286745170910, .249286745170910, .116786275726379},
                                         {.063089014491502, .063089014491502, .050844906370207},
                                         {.053145049844817, .310352451033784, .082851075618374},
                                         {.310352451033784, .053145049844817, .082851075618374}}};
  for (int q = 0; q < POINTS; q++) {
    const double *orbit = rules[DEGREE - 2][q / 3];
    const double place[3] = {orbit[0], orbit[1], 1 - orbit[0] - orbit[1]};
    point_r[q] = place[q % 3];
    point_s[q] = place[(q + 1) % 3];
    point_weight[q] = orbit[2];
  }
}

static void tabulate(void) {
  static const double gauss[2][2][4] = {
      {{-.7745966692414834, 0, .7745966692414834}, {5. / 9, 8. / 9, 5. / 9}},
      {{-.8611363115940526, -.3399810435848563, .3399810435848563, .8611363115940526},
       {.3478548451374538, .6521451548625461, .6521451548625461, .3478548451374538}}};
  enum { COLUMNS = NODES + POINTS + EDGE_NODES };
  double m[NODES][COLUMNS] = {{0}}; /* [mass | cell tests | edge tests], for Gauss-Jordan */
  for (int i = 0; i < NODES; i++) {
    for (int q = 0; q < POINTS; q++) {
      const double r = point_r[q], s = point_s[q];
      at_point[q][i] = shape(i, r, s, 0, 0);
      dr_point[q][i] = shape(i, r, s, 1, 0);
      ds_point[q][i] = shape(i, r, s, 0, 1);
      m[i][NODES + q] = point_weight[q] * at_point[q][i];
      for (int j = 0; j < NODES; j++) m[i][j] += m[i][NODES + q] * shape(j, r, s, 0, 0);
    }
    for (int e = 0; e < EDGE_NODES; e++) {
      const double r = (1 + gauss[DEGREE - 2][0][e]) / 2;
      at_edge[e][i] = shape(i, r, 0, 0, 0);
      dr_edge[e][i] = shape(i, r, 0, 1, 0);
      ds_edge[e][i] = shape(i, r, 0, 0, 1);
      m[i][NODES + POINTS + e] = gauss[DEGREE - 2][1][e] / 2 * at_edge[e][i];
    }
  }
  for (int p = 0; p < NODES; p++)
    for (int i = 0; i < NODES; i++) {
      const double factor = i == p ? 1 - 1 / m[p][p] : m[i][p] / m[p][p];
      for (int j = 0; j < COLUMNS; j++) m[i][j] -= factor * m[p][j];
    }
  for (int i = 0; i < NODES; i++) {
    for (int q = 0; q < POINTS; q++) project[i][q] = m[i][NODES + q];
    for (int e = 0; e < EDGE_NODES; e++) lift[i][e] = m[i][NODES + POINTS + e];
  }
}

INLINE void add_cell_term(const Block *g, const Vector *own, Vector *rate) {
  EACH (q, POINTS) {
    Vector r = {0}, s = {0};
    EACH (i, NODES) {
      r += dr_point[q][i] * own[i];
      s += ds_point[q][i] * own[i];
    }
    const Vector px = r * g->rx + s * g->sx, py = r * g->ry + s * g->sy;
    const Vector minus_h = vector_sqrt(1 + px * px + py * py);
    EACH (i, NODES) rate[i] += project[i][q] * minus_h;
  }
}

/* From the normal derivatives inside and outside, and the mean tangential one. */
INLINE Vector roe_flux(Vector inner, Vector outer, Vector tangent, Vector scaled_jump) {
  const Vector base = 1 + tangent * tangent, kink = outer - inner;
  const Vector root_in = vector_sqrt(base + inner * inner);
  const Vector root_out = vector_sqrt(base + outer * outer);
  const Vector speed_in = -inner / root_in, speed_out = -outer / root_out;
  const Vector roe = if_above(vector_abs(kink), vector_splat(1e-8), (root_in - root_out) / kink,
                              0.5 * (speed_in + speed_out));
  const Vector fix = positive_part(vector_max(roe - speed_in, speed_out - roe) - vector_abs(roe));
  return positive_part(-roe) * scaled_jump + 0.25 * fix * kink;
}

INLINE void add_edge_term(const Block *g, int f, const Vector *u, const Vector *own, Vector *rate) {
  Vector theirs[NODES];
  for (int lane = 0; lane < LANES; lane++) {
    const double *from = (const double *)u + g->their_first[f][lane];
    const int *order = turn[g->their_edge[f][lane]];
    EACH (i, NODES) theirs[i][lane] = from[LANES * order[i]];
  }
  const Vector gx[3] = {-g->rx - g->sx, g->rx, g->sx}, gy[3] = {-g->ry - g->sy, g->ry, g->sy};
  const int next = (f + 1) % 3, apex = (f + 2) % 3;
  const Vector height = g->height[f], nx = -gx[apex] * height, ny = -gy[apex] * height;
  const Vector inverse_length = height * g->inverse_determinant;
  const Vector normal_r = gx[next] * nx + gy[next] * ny;
  const Vector inverse_height = -(gx[apex] * nx + gy[apex] * ny);
  EACH (e, EDGE_NODES) {
    const int mirror = EDGE_NODES - 1 - e;
    Vector jump = {0}, r = {0}, s = {0}, their_r = {0}, their_s = {0};
    EACH (i, EDGE_NODES) {
      jump += at_edge[mirror][i] * theirs[i] - at_edge[e][i] * own[turn[f][i]];
      r += dr_edge[e][i] * own[turn[f][i]];
      their_r += dr_edge[mirror][i] * theirs[i];
    }
    EACH (i, NODES) {
      s += ds_edge[e][i] * own[turn[f][i]];
      their_s += ds_edge[mirror][i] * theirs[i];
    }
    const Vector flux =
        roe_flux(normal_r * r - inverse_height * s,
                 (their_s - g->their_foot[f] * their_r) * g->their_inverse_height[f],
                 0.5 * (r - their_r) * inverse_length, 2 * inverse_height * jump);
    EACH (i, NODES) rate[turn[f][i]] += lift[i][e] * flux;
  }
}

/* out = keep * start + (1 - keep) * (u + dt L(u)). Values are stored as [block][node][lane]. */
static void stage(int blocks, const Block *geometry, const Vector *u, const Vector *start,
                  Vector *out, double keep, double dt) {
  for (int b = 0; b < blocks; b++) {
    const Vector *own = u + b * NODES;
    Vector rate[NODES] = {0};
    add_cell_term(geometry + b, own, rate);
    EACH (f, 3) add_edge_term(geometry + b, f, u, own, rate);
    EACH (i, NODES)
      out[b * NODES + i] = keep * start[b * NODES + i] + (1 - keep) * (own[i] + dt * rate[i]);
  }
}

/* By characteristics; valid while t < 0.04. */
static double exact(double x, double y, double t) {
  double foot_x = x, foot_y = y, value = 0;
  for (int round = 0; round < (t > 0 ? 80 : 1); round++) {
    const double a = cos(2 * M_PI * foot_x) - 1, b = cos(2 * M_PI * foot_y) - 1;
    const double px = M_PI / 2 * sin(2 * M_PI * foot_x) * b;
    const double py = M_PI / 2 * sin(2 * M_PI * foot_y) * a;
    const double root = sqrt(1 + px * px + py * py);
    value = 1 - a * b / 4 + t / root;
    foot_x = x + t * px / root;
    foot_y = y + t * py / root;
  }
  return value;
}

typedef struct {
  double x[3], y[3];
} Triangle;

static Triangle triangle(int n, int cell) {
  static const int right[2][3] = {{0, 1, 1}, {1, 0, 0}}, up[2][3] = {{0, 0, 1}, {1, 1, 0}};
  Triangle t;
  for (int a = 0; a < 3; a++) {
    const int i = cell / 2 % n + right[cell % 2][a], j = cell / 2 / n + up[cell % 2][a];
    t.x[a] = (i + 0.15 * sin(12.9898 * (i % n) + 78.233 * (j % n))) / n;
    t.y[a] = (j + 0.15 * sin(39.3468 * (i % n) + 11.135 * (j % n))) / n;
  }
  return t;
}

static double exact_in(const Triangle *t, double r, double s, double time) {
  return exact((1 - r - s) * t->x[0] + r * t->x[1] + s * t->x[2],
               (1 - r - s) * t->y[0] + r * t->y[1] + s * t->y[2], time);
}

static void set_up_cell(int n, int cell, Block *geometry, Vector *u) {
  Block *g = geometry + cell / LANES;
  const int lane = cell % LANES, i = cell / 2 % n, j = cell / 2 / n, step = cell % 2 ? -1 : 1;
  const Triangle own = triangle(n, cell);
  const double *x = own.x, *y = own.y;
  const double determinant = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]);
  g->rx[lane] = (y[2] - y[0]) / determinant;
  g->ry[lane] = (x[0] - x[2]) / determinant;
  g->sx[lane] = (y[0] - y[1]) / determinant;
  g->sy[lane] = (x[1] - x[0]) / determinant;
  g->inverse_determinant[lane] = 1 / determinant;
  const int across[3] = {(j - step + n) % n * n + i, j * n + (i + step + n) % n, j * n + i};
  for (int f = 0; f < 3; f++) {
    const int other = 2 * across[f] + 1 - cell % 2, next = (f + 1) % 3, apex = (f + 2) % 3;
    const Triangle t = triangle(n, other);
    const double ex = t.x[next] - t.x[f], ey = t.y[next] - t.y[f], length = hypot(ex, ey);
    const double ax = t.x[apex] - t.x[f], ay = t.y[apex] - t.y[f];
    g->height[f][lane] = determinant / length;
    g->their_foot[f][lane] = (ex * ax + ey * ay) / (length * length);
    g->their_inverse_height[f][lane] = length / (ex * ay - ey * ax);
    g->their_first[f][lane] = other / LANES * LANES * NODES + other % LANES;
    g->their_edge[f][lane] = (unsigned char)f;
  }
  for (int m = 0; m < NODES; m++)
    u[cell / LANES * NODES + m][lane] =
        exact_in(&own, (double)node[m][1] / DEGREE, (double)node[m][2] / DEGREE, 0);
}

/* Over a sample of the cells. */
static double mean_error(int n, const Vector *u, double time) {
  const int cells = 2 * n * n;
  double sum = 0, samples = 0;
  for (int cell = 0; cell < cells; cell += 1 + cells / 500, samples++) {
    const Triangle t = triangle(n, cell);
    for (int q = 0; q < POINTS; q++) {
      double value = 0;
      for (int i = 0; i < NODES; i++)
        value += at_point[q][i] * u[cell / LANES * NODES + i][cell % LANES];
      sum += point_weight[q] * fabs(value - exact_in(&t, point_r[q], point_s[q], time));
    }
  }
  return sum / samples;
}

/* `u` has room for three states. */
static void solve(int n, Block *geometry, Vector *u) {
  const int cells = 2 * n * n, blocks = cells / LANES;
  const double dt = fmin(0.04 / n, 0.03 / STEPS);
  Vector *a = u + blocks * NODES, *b = a + blocks * NODES;
  place_nodes_and_points();
  tabulate();
  for (int cell = 0; cell < cells; cell++) set_up_cell(n, cell, geometry, u);
  for (int i = 0; i < blocks * NODES; i++) a[i] = b[i] = u[i]; /* takes their page faults */

  const double begun = clock_seconds();
  for (int step = 0; step < STEPS; step++) {
    stage(blocks, geometry, u, u, a, 0, dt);
    stage(blocks, geometry, a, u, b, 0.75, dt);
    stage(blocks, geometry, b, u, u, 1.0 / 3, dt);
  }
  const double rate = 3.0 * STEPS * cells * NODES / (clock_seconds() - begun);
  printf("mean_error %.3e dof_updates_per_second %.4g\n", mean_error(n, u, STEPS * dt), rate);
}

int main(int argc, char **argv) {
  const int n = argc == 2 ? atoi(argv[1]) / 2 * 2 : 0; /* even, so that blocks are full */
  if (n < 2 || n > 4096) {
    fprintf(stderr, "usage: plain_roe_%d N, with N from 2 to 4096\n", DEGREE);
    return 2;
  }
  const size_t blocks = 2 * n * n / LANES;
  Block *geometry = aligned_alloc(_Alignof(Block), blocks * sizeof *geometry);
  Vector *states = aligned_alloc(sizeof *states, 3 * blocks * NODES * sizeof *states);
  const bool allocated = geometry && states;
  if (allocated)
    solve(n, geometry, states);
  else
    fputs("out of memory\n", stderr);
  free(geometry);
  free(states);
  return !allocated;
}
