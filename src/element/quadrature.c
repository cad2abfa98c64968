#include "element/quadrature.h"

#include "element/legendre.h"

#include <math.h>

/* The points with barycentric coordinates (a, b, 1 - a - b) in any order: 1, 3 or 6 of them. */
typedef struct {
  int degree, points;
  double a, b, weight;
} Orbit;

/* Symmetric rules of even degree, from D. A. Dunavant, Int. J. Numer. Meth. Eng. 21 (1985). */
static const Orbit ORBITS[] = {
    {0, 1, 1. / 3, 1. / 3, 1},
    {2, 3, 1. / 6, 1. / 6, 1. / 3},
    {4, 3, .445948490915965, .445948490915965, .223381589678011},
    {4, 3, .091576213509771, .091576213509771, .109951743655322},
    {6, 3, .249286745170910, .249286745170910, .116786275726379},
    {6, 3, .063089014491502, .063089014491502, .050844906370207},
    {6, 6, .053145049844817, .310352451033784, .082851075618374},
    {8, 1, 1. / 3, 1. / 3, .144315607677787},
    {8, 3, .459292588292723, .459292588292723, .095091634267285},
    {8, 3, .170569307751760, .170569307751760, .103217370534718},
    {8, 3, .050547228317031, .050547228317031, .032458497623198},
    {8, 6, .008394777409958, .263112829634638, .027230314174435},
    {10, 1, 1. / 3, 1. / 3, .090817990382754},
    {10, 3, .485577633383657, .485577633383657, .036725957756467},
    {10, 3, .109481575485037, .109481575485037, .045321059435528},
    {10, 6, .141707219414880, .307939838764121, .072757916845420},
    {10, 6, .025003534762686, .246672560639903, .028327242531057},
    {10, 6, .009540815400299, .066803251012200, .009421666963733},
    {12, 3, .488217389773805, .488217389773805, .025731066440455},
    {12, 3, .439724392294460, .439724392294460, .043692544538038},
    {12, 3, .271210385012116, .271210385012116, .062858224217885},
    {12, 3, .127576145541586, .127576145541586, .034796112930709},
    {12, 3, .021317350453210, .021317350453210, .006166261051559},
    {12, 6, .115343494534698, .275713269685514, .040371557766381},
    {12, 6, .022838332222257, .281325580989940, .022356773202303},
    {12, 6, .025734050548330, .116251915907597, .017316231108659},
};

enum { HIGHEST_SYMMETRIC_DEGREE = 12, MOST_SYMMETRIC_POINTS = 33, NEWTON_STEPS = 8 };

static Status make_room(Pool *pool, int count, Quadrature *rule) {
  rule->count = 0;
  ALLOCATE(pool, rule->points, count);
  ALLOCATE(pool, rule->weights, count);
  return STATUS_OK;
}

static void add_point(Quadrature *rule, double x, double y, double weight) {
  rule->points[rule->count] = (Point){x, y};
  rule->weights[rule->count++] = weight;
}

static Status gauss_rule(Pool *pool, int degree, Quadrature *rule) {
  const int count = degree / 2 + 1;
  TRY(make_room(pool, count, rule));
  for (int i = 0; i < count; i++) {
    double root = -cos(M_PI * (i + 0.75) / (count + 0.5));
    for (int step = 0; step < NEWTON_STEPS; step++) {
      const Sample at = jacobi(count, 0, root);
      root -= at.value / at.slope;
    }
    const double slope = jacobi(count, 0, root).slope;
    add_point(rule, (1 + root) / 2, 0, 1 / ((1 - root * root) * slope * slope));
  }
  return STATUS_OK;
}

static Status symmetric_rule(Pool *pool, int even_degree, Quadrature *rule) {
  TRY(make_room(pool, MOST_SYMMETRIC_POINTS, rule));
  for (const Orbit *orbit = ORBITS; orbit < ORBITS + COUNT_OF(ORBITS); orbit++) {
    const double weights[3] = {orbit->a, orbit->b, 1 - orbit->a - orbit->b};
    for (int i = 0; orbit->degree == even_degree && i < orbit->points; i++)
      add_point(rule, weights[i % 3], weights[(i + 1 + i / 3) % 3], orbit->weight);
  }
  return STATUS_OK;
}

/* On a triangle, the square's rule with one side collapsed to a corner. */
static Status product_rule(Pool *pool, bool collapsed, int degree, Quadrature *rule) {
  SCRATCH(scratch);
  Quadrature line;
  TRY(gauss_rule(&scratch, degree + collapsed, &line));
  TRY(make_room(pool, line.count * line.count, rule));
  for (int j = 0; j < line.count; j++) {
    const double y = line.points[j].x, width = collapsed ? 1 - y : 1;
    const double weight = line.weights[j] * (collapsed ? 2 * width : 1);
    for (int i = 0; i < line.count; i++)
      add_point(rule, width * line.points[i].x, y, weight * line.weights[i]);
  }
  return STATUS_OK;
}

Status quadrature_create(Pool *pool, Shape shape, int degree, Quadrature *rule) {
  if (shape == SHAPE_SEGMENT) return gauss_rule(pool, degree, rule);
  if (shape == SHAPE_TRIANGLE && degree <= HIGHEST_SYMMETRIC_DEGREE)
    return symmetric_rule(pool, degree + degree % 2, rule);
  return product_rule(pool, shape == SHAPE_TRIANGLE, degree, rule);
}
