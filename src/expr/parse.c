/* Precedence climbing. Only nesting recurses, and FORMULA_DEPTH_LIMIT bounds it. */
#include "expr/parse.h"

#include "base/text.h"
#include "expr/algebra.h"
#include "expr/builtin.h"
#include "expr/graph.h"
#include "expr/remedy.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

typedef enum { ANY, OR, AND, NOT, COMPARISON, SUM, PRODUCT, SIGN, POWER } Precedence;

typedef struct {
  const char *symbol;
  Precedence precedence;
  Operation operation;
  bool swapped, negated;
} Infix;

static const Infix INFIXES[] = {
    {"or", OR, OPERATION_MAX, false, false},
    {"and", AND, OPERATION_MIN, false, false},
    {"<", COMPARISON, OPERATION_LESS, false, false},
    {">", COMPARISON, OPERATION_LESS, true, false},
    {"<=", COMPARISON, OPERATION_LESS_EQUAL, false, false},
    {">=", COMPARISON, OPERATION_LESS_EQUAL, true, false},
    {"==", COMPARISON, OPERATION_EQUAL, false, false},
    {"!=", COMPARISON, OPERATION_EQUAL, false, true},
    {"+", SUM, OPERATION_ADD, false, false},
    {"-", SUM, OPERATION_SUBTRACT, false, false},
    {"*", PRODUCT, OPERATION_MULTIPLY, false, false},
    {"/", PRODUCT, OPERATION_DIVIDE, false, false},
    {"^", POWER, OPERATION_POW, false, false},
};

typedef struct {
  const Scope *scope;
  ExprGraph *graph;
  const char *text;
  Token token, previous;
  int depth;
  bool commas_separate; /* within the arguments of a function that takes several */
} Parser;

static Status parse_from(Parser *parser, Precedence lowest, Expr *result);

static void advance(Parser *parser) {
  parser->previous = parser->token;
  parser->token = token_read(parser->token.start + parser->token.length, !parser->commas_separate);
}

static bool sees(const Parser *parser, const char *symbol) {
  return parser->token.kind == TOKEN_SYMBOL && !strcmp(parser->token.text, symbol);
}

PRINTF_LIKE(3) static void complain(const Parser *parser, const char *at, const char *format, ...) {
  char problem[MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(problem, sizeof problem, format, arguments);
  va_end(arguments);
  int column = 1;
  for (const char *byte = parser->text; byte < at; byte++) column += (*byte & 0xC0) != 0x80;
  const int shown = text_excerpt(parser->text, strcspn(parser->text, "\n"));
  status_set_message("column %d of '%.*s%s': %s", column, shown, parser->text,
                     parser->text[shown] ? "..." : "", problem);
}

#define REFUSE(parser, at, ...) return (complain((parser), (at), __VA_ARGS__), STATUS_INPUT)

static Status refuse_token(const Parser *parser, const char *expected) {
  const Token *token = &parser->token;
  if (token->kind == TOKEN_END)
    REFUSE(parser, token->start, "the formula ends where %s should follow", expected);
  const char *remedy = remedy_for(token->text);
  REFUSE(parser, token->start, "unexpected '%.*s'; %s%s", text_excerpt(token->start, token->length),
         token->start, remedy ? "" : "expected ", remedy ? remedy : expected);
}

static Status refuse_name(const Parser *parser, const Token *name) {
  Suggestion suggestion = {.word = name->text};
  for (int i = 0; i < parser->scope->count; i++)
    suggestion_offer(&suggestion, parser->scope->definitions[i].name);
  builtin_suggest(&suggestion);
  const char *remedy = remedy_for(name->text);
  if (!remedy && suggestion.text[0]) remedy = suggestion.text;
  if (!remedy)
    remedy = sees(parser, "(") ? "there is no such function, so write it out"
                               : "give it under 'define' or 'fields'";
  REFUSE(parser, name->start, "unknown name '%.*s'; %s", text_excerpt(name->start, name->length),
         name->start, remedy);
}

static Status parse_number(Parser *parser, Expr *result) {
  const Token number = parser->token;
  const int shown = text_excerpt(number.start, number.length);
  if (!parser->commas_separate && text_may_group_thousands(number.start, ','))
    REFUSE(parser, number.start,
           "the comma in '%.*s' may mark decimals or thousands; write a point or leave it out",
           shown, number.start);
  if (isinf(number.value))
    REFUSE(parser, number.start, "'%.*s' is too large; stay below 1e308", shown, number.start);
  *result = expr_number(parser->graph, number.value);
  advance(parser);
  return STATUS_OK;
}

/* Signs that a comma between arguments was meant as a decimal mark. */
typedef struct {
  const char *split; /* a number like 1,5 */
  bool suspect;      /* it is one like 0,5, or other commas have a space after them */
} Commas;

/* The parser stands on the comma after `argument`. Among arguments, max(0,1-x,y) is usual. */
static void note_comma(const Parser *parser, const char *argument, Commas *commas) {
  const Token *before = &parser->previous;
  const char *comma = parser->token.start;
  commas->suspect |= comma[1] == ' ';
  if (before->start + strspn(before->start, "0123456789") != comma || !text_is_digit(comma[1]))
    return;
  commas->split = before->start;
  const Token fraction = token_read(comma + 1, false);
  const bool alone = strchr(",)", *token_read(fraction.start + fraction.length, false).start);
  commas->suspect |= before->value == 0 && (alone || before->start != argument);
}

/* Parses up to and including the closing bracket. Plain brackets have no `function`. */
static Status parse_brackets(Parser *parser, const Builtin *function, Expr *result) {
  const int wanted = function ? function->arguments : 1;
  const char *opening = parser->token.start;
  const bool outer_commas = parser->commas_separate;
  parser->commas_separate = outer_commas || wanted != 1;
  Expr arguments[MAX_OPERANDS] = {EXPR_NONE, EXPR_NONE, EXPR_NONE};
  Commas commas = {0};
  int count = 0;
  do {
    advance(parser);
    const char *argument = parser->token.start;
    const int last = wanted == TWO_OR_MORE ? 1 : MAX_OPERANDS - 1;
    TRY(parse_from(parser, ANY, &arguments[count < last ? count : last]));
    if (sees(parser, ",")) note_comma(parser, argument, &commas);
    if (count++ && wanted == TWO_OR_MORE)
      arguments[0] = function->build(parser->graph, function->code, arguments);
  } while (function && sees(parser, ","));
  if (parser->token.kind == TOKEN_END) REFUSE(parser, opening, "this '(' is not closed; add ')'");
  if (!sees(parser, ")")) return refuse_token(parser, "an operator or ')'");
  if (commas.split && commas.suspect && count > (wanted == TWO_OR_MORE ? 2 : wanted))
    REFUSE(parser, commas.split,
           "the comma in this number may mark decimals or separate arguments; write a point, or a "
           "space after it");
  if (function && wanted == TWO_OR_MORE && count < 2)
    REFUSE(parser, opening, "%s takes two or more arguments, not one", function->name);
  if (function && wanted != TWO_OR_MORE && count != wanted)
    REFUSE(parser, opening, "%s takes %d argument%s, not %d", function->name, wanted,
           wanted == 1 ? "" : "s", count);
  *result = function && wanted != TWO_OR_MORE
                ? function->build(parser->graph, function->code, arguments)
                : arguments[0];
  parser->commas_separate = outer_commas;
  advance(parser);
  return STATUS_OK;
}

static Status parse_name(Parser *parser, Expr *result) {
  const Token name = parser->token;
  const Builtin *builtin = builtin_find(name.text);
  const Definition *definition = scope_use(parser->scope, &name);
  advance(parser);
  if ((!builtin && !definition) || name.length >= NAME_SIZE) return refuse_name(parser, &name);
  if (!definition && builtin->arguments) {
    if (sees(parser, "(")) return parse_brackets(parser, builtin, result);
    REFUSE(parser, name.start, "%s is a function; write %s(...)", name.text, name.text);
  }
  *result = definition ? definition->value : builtin->build(parser->graph, builtin->code, NULL);
  return STATUS_OK;
}

static Expr logical_not(ExprGraph *graph, Expr a) {
  return expr_binary(graph, OPERATION_EQUAL, a, expr_number(graph, 0));
}

/* 1 where `a` is not 0, else 0. */
static Expr truth(ExprGraph *graph, Expr a) {
  const int kind = graph_node(graph, a).kind;
  if (kind == OPERATION_LESS || kind == OPERATION_LESS_EQUAL || kind == OPERATION_EQUAL) return a;
  return logical_not(graph, logical_not(graph, a));
}

static Status parse_primary(Parser *parser, Expr *result) {
  if (parser->token.kind == TOKEN_NUMBER) return parse_number(parser, result);
  if (parser->token.kind == TOKEN_NAME) return parse_name(parser, result);
  if (sees(parser, "(")) return parse_brackets(parser, NULL, result);
  return refuse_token(parser, "a number, a name or '('");
}

static Status parse_operand(Parser *parser, Expr *result) {
  const bool minus = sees(parser, "-"), inverts = sees(parser, "not");
  if (minus || inverts || sees(parser, "+")) {
    const bool word = parser->token.length > 1; /* `not` binds as in Python, `!` as in C */
    advance(parser);
    TRY(parse_from(parser, word ? NOT : SIGN, result));
    *result = inverts ? logical_not(parser->graph, *result)
                      : expr_scale(parser->graph, minus ? -1 : 1, *result);
    return STATUS_OK;
  }
  TRY(parse_primary(parser, result));
  if (sees(parser, "\u00B2") || sees(parser, "\u00B3")) {
    *result = expr_binary(parser->graph, OPERATION_POW, *result,
                          expr_number(parser->graph, sees(parser, "\u00B2") ? 2 : 3));
    advance(parser);
  }
  const Token *next = &parser->token;
  if (!strcmp(next->text, "if") && *token_read(next->start + next->length, false).start != '(')
    REFUSE(parser, next->start, "unexpected 'if'; write if(condition, a, b)");
  if (next->kind == TOKEN_NAME || next->kind == TOKEN_NUMBER || sees(parser, "("))
    REFUSE(parser, next->start,
           "an operator is missing before '%.*s'; to multiply write *, as in 2*x",
           text_excerpt(next->start, next->length), next->start);
  return STATUS_OK;
}

static const Infix *seen_infix(const Parser *parser) {
  for (int i = 0; i < COUNT_OF(INFIXES); i++)
    if (sees(parser, INFIXES[i].symbol)) return &INFIXES[i];
  return NULL;
}

static Expr combine(ExprGraph *graph, const Infix *infix, Expr left, Expr right) {
  if (infix->precedence < NOT) {
    left = truth(graph, left);
    right = truth(graph, right);
  }
  const Expr result = infix->swapped ? expr_binary(graph, infix->operation, right, left)
                                     : expr_binary(graph, infix->operation, left, right);
  return infix->negated ? logical_not(graph, result) : result;
}

/* Parses as far as the operators bind more tightly than `lowest`. */
static Status parse_from(Parser *parser, Precedence lowest, Expr *result) {
  if (++parser->depth > FORMULA_DEPTH_LIMIT)
    REFUSE(parser, parser->token.start,
           "nested more deeply than the limit of %d; name some parts under 'define'",
           FORMULA_DEPTH_LIMIT);
  TRY(parse_operand(parser, result));
  Expr middle = EXPR_NONE; /* a < b < c means a < b and b < c */
  for (const Infix *infix = seen_infix(parser);
       *result != EXPR_NONE && infix && infix->precedence > lowest; infix = seen_infix(parser)) {
    advance(parser);
    Expr right = EXPR_NONE;
    TRY(parse_from(parser, infix->precedence == POWER ? SIGN : infix->precedence, &right));
    if (infix->precedence == COMPARISON && middle != EXPR_NONE)
      *result = expr_binary(parser->graph, OPERATION_MIN, *result,
                            combine(parser->graph, infix, middle, right));
    else
      *result = combine(parser->graph, infix, *result, right);
    middle = infix->precedence == COMPARISON ? right : EXPR_NONE;
  }
  parser->depth--;
  if (*result == EXPR_NONE) REFUSE(parser, parser->token.start, "%s", status_message());
  return STATUS_OK;
}

Status expr_parse(const Scope *scope, const char *text, Expr *formula) {
  SCRATCH(scratch);
  char *plain;
  TRY(pool_format(&scratch, &plain, "%s", text));
  text_simplify_signs(plain);
  Parser parser = {.scope = scope, .graph = scope->graph, .text = plain, .token.start = plain};
  advance(&parser);
  TRY(parse_from(&parser, ANY, formula));
  return parser.token.kind == TOKEN_END ? STATUS_OK : refuse_token(&parser, "an operator");
}
