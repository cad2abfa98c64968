#include "arrival/cell_survey.h"

/* A piece that is shorter than this share of a side is noise at a corner. */
static const double STRAY = 0.02;

static void meet_origin(Survey *survey, int origin, bool *first) {
  survey->origin = *first || survey->origin == origin ? origin : NO_ORIGIN;
  *first = false;
}

/* The share of a side that a piece covers, unless what crosses the other way is earlier. */
static double standing_share(const Piece *piece, Profile opposite) {
  const double length = piece->to - piece->from;
  if (opposite.count == 0) return length;
  const double own = piece->time + piece_at(piece, 0.5).time;
  return own <= profile_time(opposite, 1 - (piece->from + piece->to) / 2) ? length : 0;
}

/* The face that a side lies on, or NO_FACE. */
static int face_of(const TimeField *field, const CellMap *map, Point middle) {
  const Point at = cell_map_within(map, middle);
  const double near = 1e-7;
  if (field->domain->shape == SHAPE_SEGMENT) return at.x < near ? 0 : at.x > 1 - near ? 1 : NO_FACE;
  if (at.y < near) return 0;
  if (at.x < near) return field->domain->faces - 1;
  if (field->domain->shape == SHAPE_TRIANGLE) return at.x + at.y > 1 - near ? 1 : NO_FACE;
  return at.x > 1 - near ? 1 : at.y > 1 - near ? 2 : NO_FACE;
}

static void survey_side(const TimeField *field, const CellMap *map, LocalIndex side, Survey *survey,
                        bool *first) {
  const Mosaic *mosaic = field->mosaic;
  const FragmentSide *own = mosaic->sides + side;
  if (own->twin == WALL) return;
  const Point end = mosaic_side_end(mosaic, side);
  const int face = face_of(field, map, point_middle(own->start, end));
  if (face == NO_FACE) return;
  const Profile in = inflows_profile(&field->inflows, side),
                out = inflows_profile(&field->inflows, own->twin);
  const double length = fabs(end.x - own->start.x) + fabs(end.y - own->start.y);
  for (int i = 0; i < out.count; i++)
    survey->balance[face] -= length * standing_share(out.pieces + i, in);
  for (const Piece *piece = in.pieces; piece < in.pieces + in.count; piece++) {
    const double share = standing_share(piece, out), key = piece->time - piece->lag[0];
    if (share == 0) continue;
    survey->intricate |= in.count > 1;
    survey->entered |= 1U << face;
    survey->balance[face] += length * share;
    survey->direct |= piece->origin != NO_ORIGIN;
    if (share > STRAY) meet_origin(survey, piece->origin, first);
    if (key < survey->first_key) survey->first_key = key;
    if (key > survey->last_key) survey->last_key = key;
  }
}

/* A region that only dips into a cell between its nodes gives no factor. */
static void survey_region(const TimeField *field, LocalIndex cell, Survey *survey) {
  const LatticeTables *tables = &field->tables;
  double levels[MAX_LATTICE_NODES];
  time_field_sample_region(field, survey->origin, cell, levels);
  survey->starts = false;
  for (int i = 0; i < tables->nodes; i++) survey->starts |= levels[i] <= 0;
  for (int face = 0; face < field->domain->faces; face++)
    for (int i = 0; i < tables->face_nodes; i++)
      survey->in_region |= (unsigned)(levels[tables->on_face[face][i]] <= 0) << face;
}

Survey survey_cell(const TimeField *field, LocalIndex cell, const CellMap *map) {
  const Mosaic *mosaic = field->mosaic;
  const LocalIndex first_fragment = mosaic->first_fragment[cell],
                   end = mosaic->first_fragment[cell + 1];
  Survey survey = {NO_ORIGIN, .first_key = INFINITY, .last_key = -INFINITY};
  bool first = true;
  for (LocalIndex side = mosaic->fragments[first_fragment].first_side;
       side < mosaic->fragments[end].first_side; side++)
    survey_side(field, map, side, &survey, &first);
  for (LocalIndex fragment = first_fragment; fragment < end; fragment++) {
    const SeedList seeds = mosaic_seeds(mosaic, fragment);
    for (size_t i = 0; i <= seeds.count; i++) {
      const int origin =
          i < seeds.count ? seeds.items[i].origin : mosaic->fragments[fragment].region;
      if (origin == NO_ORIGIN) continue;
      meet_origin(&survey, origin, &first);
      survey.starts = survey.direct = true;
      survey.first_key = fmin(survey.first_key, field->origins[origin].time);
    }
  }
  if (first_fragment == end) return survey;
  if (survey.starts && survey.origin != NO_ORIGIN && field->origins[survey.origin].region)
    survey_region(field, cell, &survey);
  double room[MAX_COEFFICIENTS] = {0};
  const Ground ground = mosaic_ground(mosaic, first_fragment);
  const Metric metric = {
      mosaic->medium,
      .coefficients = ground_coefficients(
          &ground, mosaic->sides[mosaic->fragments[first_fragment].first_side].start, room)};
  survey.step = cell_longest_face(field->domain, cell) / metric_top_speed(&metric);
  return survey;
}

double survey_largest_miss(const TimeField *field, LocalIndex cell, const CellMap *map,
                           double offset) {
  const Mosaic *mosaic = field->mosaic;
  const LocalIndex *fragments = mosaic->first_fragment + cell;
  double largest = 0;
  for (LocalIndex side = mosaic->fragments[fragments[0]].first_side;
       side < mosaic->fragments[fragments[1]].first_side; side++) {
    const FragmentSide *own = mosaic->sides + side;
    const Profile in = inflows_profile(&field->inflows, side);
    for (const Piece *piece = in.pieces; piece < in.pieces + in.count; piece++) {
      if (standing_share(piece, inflows_profile(&field->inflows, own->twin)) == 0) continue;
      const Point at =
          point_between(own->start, mosaic_side_end(mosaic, side), (piece->from + piece->to) / 2);
      const double time = time_field_evaluate(field, cell, cell_map_within(map, at)).time;
      largest = fmax(largest, fabs(time - offset - piece->time - piece_at(piece, 0.5).time));
    }
  }
  return largest;
}
