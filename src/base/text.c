#include "base/text.h"

#include "base/types.h"

#include <errno.h>
#include <float.h>
#include <iconv.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <wchar.h>
#include <wctype.h>

static const char DIGITS[] = "0123456789";
static const char BYTE_ORDER_MARK[] = "\xEF\xBB\xBF", REPLACEMENT[] = "\xEF\xBF\xBD";
static const char CODE_PAGE[] = "WINDOWS-1252";
enum { MARK_SIZE = sizeof BYTE_ORDER_MARK - 1, MOST_GROWTH = 3 };

/* By the byte-order mark, else by where the zero bytes of ASCII characters fall. */
static const char *wide_encoding(const char *bytes, size_t size) {
  static const struct {
    const char *name, *mark;
    size_t size;
  } marked[] = {{"UTF-32LE", "\xFF\xFE\0\0", 4},
                {"UTF-32BE", "\0\0\xFE\xFF", 4},
                {"UTF-16LE", "\xFF\xFE", 2},
                {"UTF-16BE", "\xFE\xFF", 2}};
  for (int i = 0; i < COUNT_OF(marked); i++)
    if (size >= marked[i].size && !memcmp(bytes, marked[i].mark, marked[i].size))
      return marked[i].name;
  if (!memchr(bytes, 0, size)) return NULL;
  size_t zeros[2] = {0, 0};
  for (size_t i = 0; i < size; i++) zeros[i % 2] += bytes[i] == 0;
  if (zeros[1] > size / 4) return "UTF-16LE";
  return zeros[0] > size / 4 ? "UTF-16BE" : NULL;
}

/* Bytes that the code page leaves undefined are replaced: they may stand in a mere comment. */
static Status convert(const char *encoding, const char *bytes, size_t size, char *text,
                      size_t *length) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if ((intptr_t)converter == -1)
    FAIL(STATUS_SYSTEM, "cannot convert from %s: %s; save the file as UTF-8", encoding,
         strerror(errno));
  char *from = (char *)bytes, *to = text;
  size_t room = MOST_GROWTH * size;
  while (iconv(converter, &from, &size, &to, &room) == (size_t)-1 && encoding == CODE_PAGE) {
    to = stpcpy(to, REPLACEMENT);
    room -= strlen(REPLACEMENT);
    from++;
    size--;
  }
  iconv_close(converter);
  *length = (size_t)(to - text);
  if (size) FAIL(STATUS_INPUT, "not valid %s text; save the file as UTF-8", encoding);
  return STATUS_OK;
}

/* Also drops the end-of-file character of DOS, and marks that joining files left inside. */
static void unify_lines(char *text) {
  char *to = text;
  for (const char *from = text; *from; from++) {
    if (*from == BYTE_ORDER_MARK[0] && !strncmp(from, BYTE_ORDER_MARK, MARK_SIZE))
      from += MARK_SIZE - 1;
    else if (*from == '\r' && from[1] != '\n' && (from[1] != '\r' || from[2] != '\n'))
      *to++ = '\n';
    else if (*from != '\r' && (*from != '\x1A' || from[1]))
      *to++ = *from;
  }
  *to = '\0';
}

Status text_decode(Pool *pool, const char *name, const char *bytes, size_t size, char **text) {
  ALLOCATE(pool, *text, MOST_GROWTH * size + 1);
  if (!size) return STATUS_OK;
  const char *wide = wide_encoding(bytes, size);
  size_t length = 0;
  const Status status = convert(wide ? wide : "UTF-8", bytes, size, *text, &length);
  const bool legacy = status == STATUS_INPUT && !wide;
  if (legacy && size >= MARK_SIZE && !memcmp(bytes, BYTE_ORDER_MARK, MARK_SIZE))
    FAIL(status, "%s: %s", name, status_message());
  TRY_AT(name, legacy ? convert(CODE_PAGE, bytes, size, *text, &length) : status);
  (*text)[length] = '\0';
  if (strlen(*text) != length)
    FAIL(STATUS_INPUT, "%s: not a text file (it holds zero bytes); save it as plain text", name);
  if (legacy) notice("%s: not UTF-8, so read as Windows-1252", name);
  unify_lines(*text);
  return STATUS_OK;
}

void text_simplify_signs(char *text) {
  static const struct {
    const char *sign;
    char plain;
  } signs[] = {{"\u2212", '-'}, {"\u2010", '-'}, {"\u2011", '-'}, {"\u2012", '-'}, {"\u2013", '-'},
               {"\u2014", '-'}, {"\uFF0D", '-'}, {"\u00A0", ' '}, {"\u2009", ' '}, {"\u200B", ' '},
               {"\u202F", ' '}, {"\u3000", ' '}, {"\u201C", '"'}, {"\u201D", '"'}, {"\u201E", '"'}};
  char *to = text;
  for (const char *from = text; *from; to++) {
    int i = (unsigned char)*from < 0x80 ? COUNT_OF(signs) : 0;
    while (i < COUNT_OF(signs) && strncmp(from, signs[i].sign, strlen(signs[i].sign)) != 0) i++;
    *to = i < COUNT_OF(signs) ? signs[i].plain : *from;
    from += i < COUNT_OF(signs) ? strlen(signs[i].sign) : 1;
  }
  *to = '\0';
}

char *text_trim(char *text) {
  static const char blanks[] = " \t\n";
  text += strspn(text, blanks);
  for (char *end = text + strlen(text); end > text && strchr(blanks, end[-1]);) *--end = '\0';
  return text;
}

TextLine text_next_line(TextLine line) {
  const char *end = strchrnul(line.text, '\n');
  for (const char *at = line.text; (at = memchr(at, '\r', (size_t)(end - at))); at++) line.number++;
  return (TextLine){*end ? end + 1 : end, line.number + 1};
}

void text_lower(char *text) {
  for (; *text; text++)
    if (*text >= 'A' && *text <= 'Z') *text = (char)(*text - 'A' + 'a');
}

bool text_same_in_any_case(const char *a, const char *b) {
  static _Thread_local locale_t unicode;
  if (!unicode) unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
  if (!unicode) return strcasecmp(a, b) == 0;
  locale_t previous = uselocale(unicode);
  bool same = true;
  while (same && (*a || *b)) {
    wchar_t left, right;
    const ssize_t a_size = (ssize_t)mbrtowc(&left, a, MB_CUR_MAX, &(mbstate_t){0});
    const ssize_t b_size = (ssize_t)mbrtowc(&right, b, MB_CUR_MAX, &(mbstate_t){0});
    same = a_size > 0 && b_size > 0 && towupper(left) == towupper(right);
    a += same ? a_size : 0;
    b += same ? b_size : 0;
  }
  uselocale(previous);
  return same;
}

int text_excerpt(const char *text, size_t length) {
  enum { LONGEST = 60 };
  if (length <= LONGEST) return (int)length;
  int cut = LONGEST;
  while (cut > 0 && (text[cut] & 0xC0) == 0x80) cut--;
  return cut;
}

/* A program that uses the library may have chosen any locale. */
static locale_t plain_locale(void) {
  static _Thread_local locale_t locale;
  if (!locale) locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  return locale;
}

size_t text_read_number(const char *text, const char *marks, double *value) {
  enum { LONGEST = 400 };
  const size_t whole = strspn(text, DIGITS);
  const size_t fraction = text[whole] ? strspn(text + whole + 1, DIGITS) : 0;
  const bool has_mark = text[whole] && strchr(marks, text[whole]) &&
                        (text[whole] == '.' ? whole || fraction : whole && fraction);
  size_t length = has_mark ? whole + 1 + fraction : whole;
  if (length && (text[length] == 'e' || text[length] == 'E')) {
    const size_t start = length + 1 + (text[length + 1] == '+' || text[length + 1] == '-');
    if (text_is_digit(text[start])) length = start + strspn(text + start, DIGITS);
  }
  if (!length || length >= LONGEST) return 0;
  char copy[LONGEST];
  memcpy(copy, text, length);
  copy[length] = '\0';
  if (has_mark) copy[whole] = '.';
  *value = strtod_l(copy, NULL, plain_locale());
  return length;
}

double text_read_duration(const char *text) {
  static const double units[] = {86400, 3600, 60, 1};
  enum { DAYS, HOURS, MINUTES };
  const bool has_days = strchr(text, '-');
  const bool has_hours = strchr(text, ':') != strrchr(text, ':');
  double seconds = 0;
  for (int unit = has_days ? DAYS : has_hours ? HOURS : MINUTES; unit < COUNT_OF(units); unit++) {
    double number;
    const size_t length = text_read_number(text, ".", &number);
    if (!length) break;
    seconds += number * units[unit];
    if (!text[length]) return seconds;
    if (text[length] != (unit == DAYS ? '-' : ':')) break;
    text += length + 1;
  }
  return -1;
}

bool text_may_group_thousands(const char *text, char mark) {
  const size_t whole = strspn(text, DIGITS);
  return whole >= 1 && whole <= 3 && text[0] != '0' && text[whole] == mark &&
         strspn(text + whole + 1, DIGITS) == 3 && text[whole + 4] != 'e' && text[whole + 4] != 'E';
}

NumberText text_from_number(double value) {
  NumberText number;
  locale_t previous = uselocale(plain_locale());
  for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
    snprintf(number.text, sizeof number.text, "%.*g", digits, value);
    if (strtod(number.text, NULL) == value) break;
  }
  uselocale(previous);
  return number;
}
