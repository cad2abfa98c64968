/* A piece is cut in three until the speed is linear on it, as it is between the pixels of a raster,
 * or the piece is too short to matter. Round a zero of the speed neither happens, so the cuts close
 * in on it. Two probes, unlike one in the middle, see a ramp that lies in the middle. */
#include "arrival/segment.h"

#include "mesh/geometry.h"

/* Of the mean: the most that one piece could add to it, if it is left as it is. */
static const double TOLERANCE = 0.02;

enum { DEEPEST = 18, DEEPEST_FOR_OBSTACLE = 8, CLOSE_SAMPLES = 64 };

typedef struct {
  Segment part;
  double share, slowness; /* of its segment; the mean if it is linear */
  int segment, depth;
} Piece;

typedef struct {
  double *means, floors[MOST_SEGMENTS]; /* the speeds that count as zero */
  int count;
  Piece stack[(2 * DEEPEST + 1) * MOST_SEGMENTS];
} Pieces;

static double lesser(double a, double b) { return a < b ? a : b; }

/* How far the inner two of four evenly spaced values lie from the line through the outer two. */
static double bulge(double a, double b, double c, double d) {
  return (fabs(3 * b - 2 * a - d) + fabs(3 * c - a - 2 * d)) / 3;
}

static bool is_resolved(const Piece *piece, const Passage at[4], double slowest, double mean) {
  const double clearance =
      lesser(lesser(at[0].clearance, at[1].clearance), lesser(at[2].clearance, at[3].clearance));
  const double unevenness =
      bulge(at[0].clearance, at[1].clearance, at[2].clearance, at[3].clearance) +
      fabs(at[3].clearance - at[0].clearance) / 3;
  if (piece->depth < DEEPEST_FOR_OBSTACLE && unevenness > clearance) return false;
  const double doubt = lesser(bulge(at[0].speed, at[1].speed, at[2].speed, at[3].speed), slowest);
  return piece->depth == DEEPEST || piece->share * doubt <= TOLERANCE * mean * slowest * slowest;
}

static void cut_piece(Pieces *pieces, const Piece *piece, const Point probes[2],
                      const Passage probed[2]) {
  const Point points[4] = {piece->part.end[0], probes[0], probes[1], piece->part.end[1]};
  const Passage at[4] = {piece->part.at[0], probed[0], probed[1], piece->part.at[1]};
  const double slowest = lesser(lesser(at[0].speed, at[1].speed), lesser(at[2].speed, at[3].speed));
  double *mean = pieces->means + piece->segment, thirds[3];
  if (slowest <= pieces->floors[piece->segment]) *mean = INFINITY;
  if (*mean == INFINITY) return;
  for (int i = 0; i < 3; i++) thirds[i] = mean_slowness(at[i].speed, at[i + 1].speed);
  *mean += piece->share * ((thirds[0] + thirds[1] + thirds[2]) / 3 - piece->slowness);
  if (is_resolved(piece, at, slowest, *mean)) return;
  for (int i = 0; i < 3; i++)
    pieces->stack[pieces->count++] = (Piece){{{points[i], points[i + 1]}, {at[i], at[i + 1]}},
                                             piece->share / 3,
                                             thirds[i],
                                             piece->segment,
                                             piece->depth + 1};
}

/* Takes the deepest pieces, which bounds the stack. */
static void cut_some(const Medium *medium, Label region, Pieces *pieces) {
  Piece taken[MOST_SEGMENTS];
  Point probes[2 * MOST_SEGMENTS];
  Label regions[2 * MOST_SEGMENTS];
  Passage probed[2 * MOST_SEGMENTS];
  const int depth = pieces->stack[pieces->count - 1].depth;
  size_t count = 0;
  for (; count < MOST_SEGMENTS && pieces->count && pieces->stack[pieces->count - 1].depth == depth;
       count++) {
    taken[count] = pieces->stack[--pieces->count];
    for (int i = 0; i < 2; i++) {
      const Point *end = taken[count].part.end;
      probes[2 * count + i] = point_between(end[i], end[!i], 1. / 3);
      regions[2 * count + i] = region;
    }
  }
  medium_probe(medium, (Places){2 * count, probes, regions}, probed);
  for (size_t i = 0; i < count; i++) cut_piece(pieces, taken + i, probes + 2 * i, probed + 2 * i);
}

void segments_mean_slowness(const Medium *medium, Label region, int count, const Segment *segments,
                            double *means) {
  Pieces pieces;
  pieces.means = means;
  pieces.count = 0;
  for (int i = 0; i < count; i++) {
    const double first = segments[i].at[0].speed, second = segments[i].at[1].speed;
    pieces.floors[i] = NEGLIGIBLE_SPEED * (first + second);
    const bool open = lesser(first, second) > pieces.floors[i];
    means[i] = open ? mean_slowness(first, second) : INFINITY;
    if (open) pieces.stack[pieces.count++] = (Piece){segments[i], 1, means[i], i, 0};
  }
  while (pieces.count > 0) cut_some(medium, region, &pieces);
}

bool segment_meets_barrier(const Medium *medium, Label region, Point from, Point to) {
  Point points[CLOSE_SAMPLES];
  Label regions[CLOSE_SAMPLES];
  Passage passages[CLOSE_SAMPLES];
  for (int i = 0; i < CLOSE_SAMPLES; i++) {
    points[i] = point_between(from, to, (i + 0.5) / CLOSE_SAMPLES);
    regions[i] = region;
  }
  medium_probe(medium, (Places){CLOSE_SAMPLES, points, regions}, passages);
  for (int i = 0; i < CLOSE_SAMPLES; i++)
    if (passages[i].speed == 0) return true;
  return false;
}
