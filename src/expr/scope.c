/* Resolves the user's names in the order of their dependence. */
#include "base/text.h"
#include "expr/builtin.h"
#include "expr/parse.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int by_name(const void *a, const void *b) {
  return strcmp(((const Definition *)a)->name, ((const Definition *)b)->name);
}

Definition *scope_find(const Scope *scope, const char *name) {
  const Definition wanted = {.name = name};
  return scope->count ? bsearch(&wanted, scope->definitions, scope->count, sizeof wanted, by_name)
                      : NULL;
}

Definition *scope_use(const Scope *scope, const Token *name) {
  Definition *definition = scope_find(scope, name->text);
  if (!definition) return NULL;
  const Token next = token_read(name->start + name->length, false);
  if (builtin_find(name->text) && *next.start == '(') return NULL;
  definition->used = true;
  return definition;
}

static Status check_name(const char *name) {
  const Token token = token_read(name, false);
  const Builtin *builtin = builtin_find(token.text);
  if (builtin && !builtin->arguments && token.length == strlen(name))
    FAIL(STATUS_INPUT, "'%s' is a built-in name; choose another", name);
  if (token.kind != TOKEN_NAME || strcmp(token.text, name) != 0)
    FAIL(STATUS_INPUT,
         "'%.*s' cannot be a name; use a letter and then letters, digits or _, at most %d in all, "
         "other than 'and', 'or' and 'not'",
         text_excerpt(name, strlen(name)), name, NAME_SIZE - 1);
  return STATUS_OK;
}

/* The next definition that the text at `*cursor` uses and that has no value yet, or NULL. */
static Definition *next_unresolved(const Scope *scope, const char **cursor) {
  for (Token token = token_read(*cursor, false); token.kind != TOKEN_END;
       token = token_read(*cursor, false)) {
    *cursor = token.start + token.length;
    Definition *used = token.kind == TOKEN_NAME ? scope_use(scope, &token) : NULL;
    if (used && used->value == EXPR_NONE) return used;
  }
  return NULL;
}

static Status fail_on_cycle(const Scope *scope, const int *stack, int depth, int repeated) {
  char chain[MESSAGE_SIZE / 4] = "";
  int first = 0;
  while (first < depth && stack[first] != repeated) first++;
  for (size_t length = 0; first < depth && length < sizeof chain; first++)
    length += (size_t)snprintf(chain + length, sizeof chain - length, "%s -> ",
                               scope->definitions[stack[first]].name);
  FAIL(STATUS_INPUT, "defined in terms of itself (%s%s); break the cycle", chain,
       scope->definitions[repeated].name);
}

/* `cursors` tell how far each text has been searched for names, and are NULL before that. */
static Status resolve(const Scope *scope, int first, int *stack, const char **cursors,
                      const char **culprit) {
  int depth = 0;
  stack[depth++] = first;
  while (depth) {
    const int top = stack[depth - 1];
    Definition *definition = &scope->definitions[top];
    *culprit = definition->name;
    if (!cursors[top]) cursors[top] = definition->text;
    const Definition *used = next_unresolved(scope, &cursors[top]);
    if (used) {
      const int next = (int)(used - scope->definitions);
      if (cursors[next]) return fail_on_cycle(scope, stack, depth, next);
      stack[depth++] = next;
    } else {
      TRY(expr_parse(scope, definition->text, &definition->value));
      depth--;
    }
  }
  return STATUS_OK;
}

Status scope_resolve(Scope *scope, const char **culprit) {
  SCRATCH(scratch);
  *culprit = "";
  if (!scope->count) return STATUS_OK;
  qsort(scope->definitions, scope->count, sizeof *scope->definitions, by_name);
  for (int i = 0; i < scope->count; i++) {
    Definition *definition = &scope->definitions[i];
    *culprit = definition->name;
    TRY(check_name(definition->name));
    if (i && !by_name(definition - 1, definition))
      FAIL(STATUS_INPUT, "'%s' is defined twice; rename one", definition->name);
    if (definition->text) definition->value = EXPR_NONE;
  }
  int *stack;
  const char **cursors;
  ALLOCATE(&scratch, stack, scope->count);
  ALLOCATE(&scratch, cursors, scope->count);
  for (int i = 0; i < scope->count; i++)
    if (scope->definitions[i].value == EXPR_NONE) TRY(resolve(scope, i, stack, cursors, culprit));
  return STATUS_OK;
}
