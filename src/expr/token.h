/* Splits a formula into numbers, names and symbols. */
#ifndef HJDG_EXPR_TOKEN_H
#define HJDG_EXPR_TOKEN_H

#include <stdbool.h>
#include <stddef.h>

enum { NAME_SIZE = 64 };

typedef enum { TOKEN_END, TOKEN_NUMBER, TOKEN_NAME, TOKEN_SYMBOL } TokenKind;

typedef struct {
  TokenKind kind;
  const char *start;
  size_t length;
  double value;         /* of a number */
  char text[NAME_SIZE]; /* a name or symbol in its usual spelling, cut to fit */
} Token;

/* The first token of `text`. A character that has no meaning is a symbol of its own. */
Token token_read(const char *text, bool decimal_comma);

#endif
