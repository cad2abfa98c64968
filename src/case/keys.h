/* Reads a mapping of the case file into a struct, by a table of its keys. */
#ifndef HJDG_CASE_KEYS_H
#define HJDG_CASE_KEYS_H

#include "case/case.h"
#include "case/document.h"
#include "expr/parse.h"

#include <float.h>
#include <math.h>

typedef struct {
  Pool *pool;
  Document *document;
  Case *problem;
  Scope scope;
  const char *folder; /* of the case file */
} CaseReader;

typedef struct {
  const char *word;
  int meaning;
} Choice;

typedef struct Key Key;
typedef Status KeyReader(CaseReader *reader, const Key *key, Value *value, void *target);

/* A table is read in its order, and ends with a key that has no name. */
struct Key {
  const char *name;
  KeyReader *read;
  size_t offset;         /* of the target within the struct */
  const char *fallback;  /* YAML for the default; without one an absent key is not read */
  double low, high;      /* the range of a number */
  VariableSet variables; /* those that a formula may use */
  const Choice *choices; /* ends with a NULL word */
  const Key *keys;       /* of a mapping */
};

#define POSITIVE .low = DBL_MIN, .high = INFINITY
#define NOT_NEGATIVE .low = 0, .high = INFINITY
#define ANY_NUMBER .low = -INFINITY, .high = INFINITY
#define OF_PLACE_AND_TIME .variables = (USES_PLACE | USES(VARIABLE_T))

/* Fails on the first key of `mapping` that the table lacks. A key without a default counts as
 * absent from then on if its value is `none` or `false`. */
Status admit_keys(CaseReader *reader, const Key *keys, Value *mapping);

/* Adds the defaults to the document as it goes, which is all that case_emit needs. */
KeyReader read_mapping;

KeyReader read_flag;      /* bool */
KeyReader read_number;    /* double, from any constant formula */
KeyReader read_automatic; /* likewise, but `auto` or `none` leaves the target as it is */
KeyReader read_int;       /* int */
KeyReader read_count;     /* int64_t */
KeyReader read_duration;  /* double: seconds, from a time limit as SLURM writes it, or `none` */
KeyReader read_choice;    /* an enum */
KeyReader read_word;      /* const char *, in lower case */
KeyReader read_name;      /* const char *, as written */
KeyReader read_path;      /* const char *, made absolute in the document too */
KeyReader read_formula;   /* Expr */
KeyReader read_point;     /* Point */

/* Fails unless `value` is of this kind. `example` completes "expected ...". */
Status value_expect(CaseReader *reader, const Value *value, ValueKind kind, const char *example);

/* In any letter case. */
bool value_is_word(const Value *value, const char *word);

/* Whether `value` is one of the words for true or false, and if so which. */
bool value_is_flag(const Value *value, bool *flag);

/* The value that the user gave for `key`, or NULL. */
Value *value_given(const Value *mapping, const char *key);

/* Reads the items of a list into an array. A lone text counts as a list of one. */
Status read_items(CaseReader *reader, const Key *key, Value *list, int most, size_t item_size,
                  void *items, int *count);

/* The parts of a case with a structure of their own. Their target is the Case. */
KeyReader read_mesh, read_periodic, read_fields, read_boundary, read_sources, read_crs;
KeyReader read_grid; /* CaseGrid */
extern const Key BOX_KEYS[], GRID_KEYS[];

/* [x0, x1, y0, y1], or [x0, x1] with y = 0. */
Status read_extent(CaseReader *reader, Value *value, Point *low, Point *high);

/* Fills the scope from `define` and `fields`, which every other value may use. */
Status read_names(CaseReader *reader);

/* Once all is read: a notice for each name that a setting defines and no formula uses. */
void report_idle_settings(CaseReader *reader);

#endif
