/* The values that are one piece of text. */
#include "base/suggestion.h"
#include "base/text.h"
#include "case/keys.h"
#include "expr/builtin.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#define QUOTED(value) text_excerpt((value)->text, strlen((value)->text)), (value)->text

bool value_is_word(const Value *value, const char *word) {
  return value->kind == VALUE_TEXT && !strcasecmp(value->text, word);
}

bool value_is_flag(const Value *value, bool *flag) {
  const bool yes =
      value_is_word(value, "true") || value_is_word(value, "yes") || value_is_word(value, "on");
  const bool no =
      value_is_word(value, "false") || value_is_word(value, "no") || value_is_word(value, "off");
  if (yes || no) *flag = yes;
  return yes || no;
}

Status read_flag(CaseReader *reader, const Key *key, Value *value, void *target) {
  (void)key;
  TRY(value_expect(reader, value, VALUE_TEXT, "true or false"));
  *(bool *)target = value_is_word(value, "1");
  if (value_is_flag(value, target) || *(bool *)target || value_is_word(value, "0"))
    return STATUS_OK;
  REFUSE(reader->document, value, "expected true or false, not '%.*s'", QUOTED(value));
}

static const char *variable_name(const CaseReader *reader, VariableSet variables) {
  if (variables & USES(VARIABLE_GRADIENT_FLOOR))
    return builtin_variable_name(VARIABLE_GRADIENT_FLOOR);
  const Variable first = (Variable)__builtin_ctzll(variables);
  return first < VARIABLE_FIELD ? builtin_variable_name(first)
                                : reader->problem->fields[first - VARIABLE_FIELD].name;
}

Status read_formula(CaseReader *reader, const Key *key, Value *value, void *target) {
  static const VariableSet planar = USES(VARIABLE_Y) | USES(VARIABLE_PY) | USES(VARIABLE_PXY) |
                                    USES(VARIABLE_PYY) | USES(VARIABLE_GRADIENT_FLOOR);
  Document *document = reader->document;
  Expr *formula = target;
  TRY(value_expect(reader, value, VALUE_TEXT, key->variables ? "a formula" : "a number"));
  TRY_AT(document_place(document, value), expr_parse(&reader->scope, value->text, formula));
  const VariableSet used = expr_variables(reader->scope.graph, *formula);
  if (used & ~key->variables)
    REFUSE(document, value, "'%.*s' depends on %s; %s", QUOTED(value),
           variable_name(reader, used & ~key->variables),
           !key->variables                     ? "give a constant"
           : key->variables & USES(VARIABLE_T) ? "here use only x, y, t and fields"
                                               : "here use only x, y and fields");
  const CaseMesh *mesh = &reader->problem->mesh;
  if (used & planar && !mesh->file && mesh->shape == SHAPE_SEGMENT)
    REFUSE(document, value, "'%.*s' depends on %s, but the mesh is an interval; use x, px and pxx",
           QUOTED(value), variable_name(reader, used & planar));
  double number;
  if (expr_is_number(reader->scope.graph, *formula, &number) && !isfinite(number))
    REFUSE(document, value,
           "'%.*s' is not a finite number; check its divisions, roots and logarithms",
           QUOTED(value));
  return STATUS_OK;
}

Status read_number(CaseReader *reader, const Key *key, Value *value, void *target) {
  Expr formula;
  double *number = target;
  TRY(read_formula(reader, &(Key){0}, value, &formula));
  expr_is_number(reader->scope.graph, formula, number);
  if (*number >= key->low && *number <= key->high) return STATUS_OK;
  if (key->high < INFINITY)
    REFUSE(reader->document, value, "%.*s is out of range; give a value from %s to %s",
           QUOTED(value), text_from_number(key->low).text, text_from_number(key->high).text);
  REFUSE(reader->document, value, "%.*s is %s; give a value %s", QUOTED(value),
         *number < 0 ? "negative" : "too small", key->low > 0 ? "above 0" : "of 0 or more");
}

Status read_automatic(CaseReader *reader, const Key *key, Value *value, void *target) {
  if (value_is_word(value, "auto") || value_is_word(value, "none")) return STATUS_OK;
  return read_number(reader, key, value, target);
}

Status read_count(CaseReader *reader, const Key *key, Value *value, void *target) {
  double number;
  TRY(read_number(reader, key, value, &number));
  /* A formula such as 0.3/0.1 misses its whole number by a rounding. */
  if (fabs(number - round(number)) > 4 * DBL_EPSILON * fabs(number))
    REFUSE(reader->document, value, "%.*s is not a whole number; give one, such as %.0f",
           QUOTED(value), round(number));
  *(int64_t *)target = llround(number);
  return STATUS_OK;
}

Status read_int(CaseReader *reader, const Key *key, Value *value, void *target) {
  int64_t count;
  TRY(read_count(reader, key, value, &count));
  *(int *)target = (int)count;
  return STATUS_OK;
}

Status read_duration(CaseReader *reader, const Key *key, Value *value, void *target) {
  (void)key;
  TRY(value_expect(reader, value, VALUE_TEXT, "a time such as \"01:30:00\""));
  const bool endless = value_is_word(value, "none") || value_is_word(value, "unlimited") ||
                       value_is_word(value, "infinite");
  const double seconds = endless ? 0 : text_read_duration(value->text);
  if (seconds < 0 || !isfinite(seconds))
    REFUSE(reader->document, value,
           "'%.*s' is not a time limit; write minutes, \"MM:SS\", \"HH:MM:SS\" or \"D-HH:MM:SS\"",
           QUOTED(value));
  *(double *)target = seconds;
  return STATUS_OK;
}

Status read_name(CaseReader *reader, const Key *key, Value *value, void *target) {
  (void)key;
  TRY(value_expect(reader, value, VALUE_TEXT, "a name"));
  if (!value->text[0]) REFUSE(reader->document, value, "is empty; give a name");
  *(const char **)target = value->text;
  return STATUS_OK;
}

Status read_word(CaseReader *reader, const Key *key, Value *value, void *target) {
  TRY(read_name(reader, key, value, target));
  char *word;
  TRY(pool_format(reader->pool, &word, "%s", value->text));
  text_simplify_signs(word);
  text_lower(word);
  for (char *gap = strpbrk(word, " _"); gap; gap = strpbrk(gap, " _")) *gap = '-';
  *(const char **)target = word;
  return STATUS_OK;
}

Status read_choice(CaseReader *reader, const Key *key, Value *value, void *target) {
  Suggestion suggestion = {0};
  TRY(read_word(reader, key, value, &suggestion.word));
  char known[MESSAGE_SIZE / 2] = "";
  for (const Choice *choice = key->choices; choice->word; choice++) {
    if (!strcasecmp(choice->word, suggestion.word)) {
      memcpy(target, &choice->meaning, sizeof choice->meaning);
      return STATUS_OK;
    }
    suggestion_offer(&suggestion, choice->word);
    const bool first = choice == key->choices;
    if (first || choice->meaning != choice[-1].meaning)
      snprintf(known + strlen(known), sizeof known - strlen(known), "%s%s", first ? "" : ", ",
               choice->word);
  }
  REFUSE(reader->document, value, "'%.*s' is not one of %s; %s", QUOTED(value), known,
         suggestion.text[0] ? suggestion.text : "choose one");
}

/* `folder` and `path` joined, without any leading "./" of the path. */
static Status join_path(Pool *pool, const char *folder, const char *path, char **joined) {
  if (path[0] == '/') return pool_format(pool, joined, "%s", path);
  while (path[0] == '.' && (path[1] == '/' || !path[1])) path += 1 + strspn(path + 1, "/");
  const bool closed = !folder[0] || folder[strlen(folder) - 1] == '/';
  return pool_format(pool, joined, "%s%s%s", folder, closed ? "" : "/", path);
}

Status read_path(CaseReader *reader, const Key *key, Value *value, void *target) {
  SCRATCH(scratch);
  TRY(value_expect(reader, value, VALUE_TEXT, "the path of a file"));
  TRY(read_name(reader, key, value, target));
  if (context_array(reader->problem->inputs, value->text)) return STATUS_OK;
  if (strpbrk(value->text, "\a\b\f\n\r\t\v\033"))
    REFUSE(
        reader->document, value,
        "the path holds a control character, as \\n or \\t make in double quotes; write it with /");
  char *path, working[PATH_MAX] = "";
  TRY(pool_format(&scratch, &path, "%s", value->text));
  if (path[0] != '/') /* as written on Windows */
    for (char *slash = strchr(path, '\\'); slash; slash = strchr(slash, '\\')) *slash = '/';
  const char *home = getenv("HOME");
  if (home && !strncmp(path, "~/", 2)) TRY(join_path(&scratch, home, path + 2, &path));
  if (value->origin == FROM_FILE) TRY(join_path(&scratch, reader->folder, path, &path));
  if (path[0] != '/' && !getcwd(working, sizeof working))
    FAIL(STATUS_SYSTEM, "cannot find the working folder: %s; change to another", strerror(errno));
  TRY(join_path(&scratch, working, path, &path));
  TRY(document_assign(reader->document, value, path));
  *(const char **)target = value->text;
  return STATUS_OK;
}
