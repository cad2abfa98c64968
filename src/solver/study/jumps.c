/* Seeks jumps along an edge: in the places that rays reach, or in the phi that they bring. */
#include "mesh/geometry.h"
#include "solver/study/trial.h"

static const double JUMP_TOLERANCE = 1e-3; /* of the change along an edge */
enum { MOST_HALVINGS = 14 };

typedef struct {
  Point foot, place;
  double phi, slope;
} Outcome;

enum { PIECE_POINTS = 5, PIECE_MIDDLE = 2, PIECE_END = 4 };

typedef struct {
  Outcome at[PIECE_POINTS]; /* equally spaced */
  double place_scale, phi_scale;
} Piece;

/* Follows the rays from point number `which` of each piece. */
static void follow(const Survey *survey, int count, Piece *pieces, int which) {
  Point feet[RAY_BATCH] = {0};
  Rays rays;
  const double along = (double)which / PIECE_END;
  for (int i = 0; i < count; i++) {
    const Point from = pieces[i].at[0].foot, to = pieces[i].at[PIECE_END].foot;
    feet[i] = point_between(from, to, along);
  }
  rays_launch(survey->tracer, count, feet, &rays);
  rays_trace(survey->tracer, 0, survey->end, &rays);
  for (int i = 0; i < count; i++)
    pieces[i].at[which] =
        (Outcome){feet[i], ray_place(&rays, i), rays.value[RAY_PHI][i], slope_of(&rays, i)};
}

/* The second difference of three outcomes, in units of what is tolerated. */
static double second_difference(const Piece *piece, const Outcome at[3]) {
  const double in_place = size_of((Point){at[0].place.x - 2 * at[1].place.x + at[2].place.x,
                                          at[0].place.y - 2 * at[1].place.y + at[2].place.y});
  const double in_phi = fabs(at[0].phi - 2 * at[1].phi + at[2].phi);
  return (in_place / piece->place_scale + (in_phi == 0 ? 0 : in_phi / piece->phi_scale)) /
         JUMP_TOLERANCE;
}

static void begin_pieces(const Survey *survey, int count, const Side *faces, Piece *pieces) {
  const Domain *domain = survey->tracer->domain;
  for (int i = 0; i < count; i++) {
    const Point *corner = domain->corner + (size_t)faces[i].cell * domain->faces;
    pieces[i].at[0].foot = corner[faces[i].face];
    pieces[i].at[PIECE_END].foot = corner[(faces[i].face + 1) % domain->faces];
  }
  for (int which = 0; which <= PIECE_END; which += PIECE_MIDDLE)
    follow(survey, count, pieces, which);
  for (Piece *piece = pieces; piece < pieces + count; piece++) {
    const Outcome *at = piece->at, *end = at + PIECE_END;
    piece->place_scale = size_of(point_difference(end->foot, at->foot));
    piece->phi_scale = piece->place_scale * (at->slope + at[PIECE_MIDDLE].slope + end->slope) +
                       fabs(end->phi - at->phi) + ROUND_OFF * fabs(at->phi);
  }
}

/* Keeps halving each edge towards the larger second difference, which fades unless there is a jump.
 */
bool rays_leave_no_jump(const Survey *survey, int count, const Side *faces) {
  Piece pieces[RAY_BATCH];
  begin_pieces(survey, count, faces, pieces);
  for (int halving = 0; halving < MOST_HALVINGS && count > 0; halving++) {
    follow(survey, count, pieces, PIECE_MIDDLE - 1);
    follow(survey, count, pieces, PIECE_MIDDLE + 1);
    int left = 0;
    for (int i = 0; i < count; i++) {
      const Piece piece = pieces[i];
      const double first = second_difference(&piece, piece.at),
                   second = second_difference(&piece, piece.at + PIECE_MIDDLE);
      if (first <= 1 && second <= 1) continue;
      const Outcome *half = piece.at + (first <= second || isnan(second) ? PIECE_MIDDLE : 0);
      pieces[left] = piece;
      for (int j = 0; j <= PIECE_MIDDLE; j++) pieces[left].at[2 * j] = half[j];
      left++;
    }
    count = left;
  }
  return count == 0;
}
