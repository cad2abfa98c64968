#include "case/raster.h"

#include "base/text.h"
#include "case/decimals.h"
#include "case/row.h"

#include <math.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

typedef enum { COLUMNS, ROWS, LEFT, BOTTOM, WIDTH, HEIGHT, NO_DATA, ENTRY_COUNT } Entry;

typedef struct {
  const char *name;
  Entry first, last; /* the entries that it gives */
  bool centred;
} Keyword;

static const Keyword KEYWORDS[] = {
    {"ncols", COLUMNS, COLUMNS, false},  {"nrows", ROWS, ROWS, false},
    {"xllcorner", LEFT, LEFT, false},    {"xllcenter", LEFT, LEFT, true},
    {"xllcentre", LEFT, LEFT, true},     {"yllcorner", BOTTOM, BOTTOM, false},
    {"yllcenter", BOTTOM, BOTTOM, true}, {"yllcentre", BOTTOM, BOTTOM, true},
    {"cellsize", WIDTH, HEIGHT, false},  {"dx", WIDTH, WIDTH, false},
    {"dy", HEIGHT, HEIGHT, false},       {"nodata_value", NO_DATA, NO_DATA, false},
    {"nodata", NO_DATA, NO_DATA, false}};

static const double DEFAULT_NO_DATA = -9999;
static const char GAPS[] = " \t;\"", GAPS_AND_COMMA[] = " \t;\",", AFTER_KEYWORD[] = " \t;\",=:\n";

typedef struct {
  const char *name;
  TextLine line;
  Decimals decimals;
  double value[ENTRY_COUNT];
  int given_at[ENTRY_COUNT]; /* a line, or 0 */
  bool centred[ENTRY_COUNT];
} Reader;

/* Skips the gaps at `*cursor`, and returns the length of the word that follows on that line. */
static size_t next_word(const char **cursor, const char *gaps) {
  *cursor += strspn(*cursor, gaps);
  size_t length = 0;
  while (!strchr(gaps, (*cursor)[length]) && (*cursor)[length] != '\n') length++;
  return length;
}

static bool is_missing(const char *word, size_t length) {
  const size_t sign = *word == '-' || *word == '+';
  return cell_is_one_of((Cell){word + sign, length - sign},
                        (const char *[]){"nan", "na", "none", "null", "inf", NULL});
}

static Status read_value(Reader *reader, const char *word, size_t length, double *value) {
  if (decimals_read(&reader->decimals, reader->line.number, word, length, value)) return STATUS_OK;
  *value = NAN;
  if (is_missing(word, length)) return STATUS_OK;
  FAIL(STATUS_INPUT, "%s:%d: '%.*s' is not a number; write a plain number, or the NODATA_value",
       reader->name, reader->line.number, text_excerpt(word, length), word);
}

static const Keyword *find_keyword(const char *word) {
  const size_t length = strcspn(word, AFTER_KEYWORD);
  for (int i = 0; i < COUNT_OF(KEYWORDS); i++)
    if (strlen(KEYWORDS[i].name) == length && !strncasecmp(word, KEYWORDS[i].name, length))
      return &KEYWORDS[i];
  return NULL;
}

static Status read_entry(Reader *reader, const Keyword *keyword, const char *word) {
  const int line = reader->line.number;
  word += strlen(keyword->name);
  while (*word && *word != '\n' && strchr(AFTER_KEYWORD, *word)) word++;
  size_t length = next_word(&word, GAPS);
  const char *rest = word + length;
  if (next_word(&rest, GAPS_AND_COMMA) && *rest != '#')
    FAIL(STATUS_INPUT, "%s:%d: more follows the value of %s; give one number on the line",
         reader->name, line, keyword->name);
  while (length && word[length - 1] == ',') length--;
  double value;
  TRY(read_value(reader, word, length, &value));
  const bool counts = keyword->first <= ROWS, sizes = keyword->first >= WIDTH;
  if (keyword->first != NO_DATA &&
      (isnan(value) || ((counts || sizes) && value <= 0) || (counts && value != floor(value))))
    FAIL(STATUS_INPUT, "%s:%d: %s is %g; give a %s", reader->name, line, keyword->name, value,
         counts  ? "positive whole number"
         : sizes ? "positive number"
                 : "number");
  for (Entry entry = keyword->first; entry <= keyword->last; entry++) {
    if (reader->given_at[entry])
      FAIL(STATUS_INPUT, "%s:%d: %s repeats what line %d gives; keep one", reader->name, line,
           keyword->name, reader->given_at[entry]);
    reader->given_at[entry] = line;
    reader->value[entry] = value;
    reader->centred[entry] = keyword->centred;
  }
  return STATUS_OK;
}

/* Skips any title, and stops at the first line of values. */
static Status read_header(Reader *reader) {
  for (bool begun = false; *reader->line.text; reader->line = text_next_line(reader->line)) {
    const char *word = reader->line.text;
    const size_t length = next_word(&word, GAPS_AND_COMMA);
    const Keyword *keyword = find_keyword(word);
    if (keyword) TRY(read_entry(reader, keyword, word));
    begun |= keyword != NULL;
    if (keyword || !begun || !length || *word == '#') continue;
    if (text_is_digit(*word) || strchr("+-.", *word) || is_missing(word, length)) break;
    FAIL(STATUS_INPUT,
         "%s:%d: unknown keyword '%.*s'; the header has ncols, nrows, xllcorner, yllcorner, "
         "cellsize and NODATA_value",
         reader->name, reader->line.number, text_excerpt(word, length), word);
  }
  for (int i = 0; i < COUNT_OF(KEYWORDS); i++)
    if (KEYWORDS[i].first != NO_DATA && !reader->given_at[KEYWORDS[i].last] &&
        !reader->given_at[KEYWORDS[i].first])
      FAIL(STATUS_INPUT, "%s: the header lacks '%s'; save the raster as an ESRI ASCII grid",
           reader->name, KEYWORDS[i].name);
  return STATUS_OK;
}

static int64_t count_on_line(const char *cursor, const char *gaps) {
  int64_t count = 0;
  for (size_t length; (length = next_word(&cursor, gaps)) && *cursor != '#'; cursor += length)
    count++;
  return count;
}

/* How the values lie on the lines. */
typedef struct {
  double values, lines;
  int odd_line;      /* the first that does not hold one row, or else the last */
  double odd_values; /* on it; 0 if every line holds one row */
} Census;

static Census take_census(const Reader *reader, const char *gaps) {
  Census census = {.odd_line = reader->line.number - 1};
  for (TextLine line = reader->line; *line.text; line = text_next_line(line)) {
    const double count = (double)count_on_line(line.text, gaps);
    if (count == 0) continue;
    census.values += count;
    census.lines++;
    if (census.odd_values > 0) continue;
    census.odd_line = line.number;
    if (count != reader->value[COLUMNS]) census.odd_values = count;
  }
  return census;
}

/* Commas separate values if one is no decimal mark, or if nothing else does. */
static const char *choose_gaps(const Reader *reader) {
  const char *comma = strchr(reader->line.text, ',');
  if (!comma) return GAPS;
  const Census census = take_census(reader, GAPS);
  const bool unseparated = census.values == census.lines &&
                           census.values != reader->value[COLUMNS] * reader->value[ROWS];
  return !text_is_digit(comma[1]) || unseparated ? GAPS_AND_COMMA : GAPS;
}

/* Counting first keeps a false header from claiming memory. Rows may be wrapped, but lines that
 * look like uneven rows, or like the rows of the transposed grid, are a fault. */
static Status check_counts(const Reader *reader, const char *gaps) {
  const double columns = reader->value[COLUMNS], rows = reader->value[ROWS];
  const Census census = take_census(reader, gaps);
  if (census.values != columns * rows)
    FAIL(STATUS_INPUT,
         "%s:%d: the header promises %.15g rows of %.15g values, but there are %.0f values in all; "
         "check ncols and nrows, and that the file is complete",
         reader->name, census.odd_line, rows, columns, census.values);
  const bool transposed = census.lines == columns && census.odd_values == rows && rows > 1;
  if (census.odd_values > 0 && (census.lines == rows || (transposed && columns > 1)))
    FAIL(STATUS_INPUT,
         "%s:%d: has %.0f values instead of %.0f; write one row to a line, and check that ncols "
         "and nrows are not swapped",
         reader->name, census.odd_line, census.odd_values, columns);
  return STATUS_OK;
}

/* Programs print the largest float, a common marker, with differing numbers of digits. */
static bool means_no_data(double value, double marker) {
  static const double HUGE_MARKER = 1e30, PRINTED_PRECISION = 1e-5;
  return value == marker ||
         (fabs(marker) > HUGE_MARKER && fabs(value / marker - 1) < PRINTED_PRECISION);
}

static Status read_values(Reader *reader, const char *gaps, double *value) {
  for (; *reader->line.text; reader->line = text_next_line(reader->line)) {
    const char *cursor = reader->line.text;
    for (size_t length; (length = next_word(&cursor, gaps)) && *cursor != '#'; cursor += length) {
      TRY(read_value(reader, cursor, length, value));
      if (means_no_data(*value, reader->value[NO_DATA])) *value = NAN;
      value++;
    }
  }
  return decimals_check(&reader->decimals, reader->name);
}

/* A spreadsheet that separates by commas quotes the numbers that have a decimal comma. */
static void separate_quoted_values(char *text) {
  if (!strstr(text, "\",") && !strstr(text, ",\"")) return;
  for (bool quoted = false; *text; text++) {
    quoted = *text != '\n' && quoted != (*text == '"');
    if (*text == ',' && !quoted) *text = ';';
  }
}

Status raster_parse(Pool *pool, const char *name, Bytes bytes, Raster *raster) {
  SCRATCH(scratch);
  char *text;
  TRY(text_decode(&scratch, name, bytes.data, bytes.size, &text));
  text_simplify_signs(text);
  separate_quoted_values(text);
  Reader reader = {.name = name, .line = {text, 1}, .value[NO_DATA] = DEFAULT_NO_DATA};
  TRY(read_header(&reader));
  const char *gaps = choose_gaps(&reader);
  TRY(check_counts(&reader, gaps));
  const double *header = reader.value;
  *raster = (Raster){.columns = (int64_t)header[COLUMNS],
                     .rows = (int64_t)header[ROWS],
                     .low = {header[LEFT] - (reader.centred[LEFT] ? header[WIDTH] / 2 : 0),
                             header[BOTTOM] - (reader.centred[BOTTOM] ? header[HEIGHT] / 2 : 0)},
                     .pixel = {header[WIDTH], header[HEIGHT]}};
  ALLOCATE(pool, raster->values, raster->columns * raster->rows);
  return read_values(&reader, gaps, raster->values);
}

RasterSize raster_measure(const char *path) {
  enum { HEADER_ROOM = 1 << 14 };
  struct stat about;
  /* Reading from a pipe would use it up. */
  if (stat(path, &about) != 0 || !S_ISREG(about.st_mode) || about.st_size > RASTER_SIZE_LIMIT)
    return (RasterSize){0};
  FILE *stream = fopen(path, "rbe");
  if (!stream) return (RasterSize){0};
  /* The header is ASCII in any encoding, once the other bytes are dropped. */
  char text[HEADER_ROOM] = "";
  for (int length = 0, byte; length < HEADER_ROOM - 1 && (byte = getc(stream)) != EOF;)
    if (byte > 0 && byte < 0x80) text[length++] = (char)(byte == '\r' ? '\n' : byte);
  fclose(stream);
  Reader reader = {.name = path, .line = {text, 1}};
  (void)read_header(&reader); /* raster_parse reports the faults */
  const double bytes = (double)about.st_size;
  return (RasterSize){bytes, fmin(reader.value[COLUMNS] * reader.value[ROWS], bytes / 2)};
}
