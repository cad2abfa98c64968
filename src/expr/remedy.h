/* What to write instead of the symbols and names that other notations have. */
#ifndef HJDG_EXPR_REMEDY_H
#define HJDG_EXPR_REMEDY_H

/* NULL if there is no special remedy for this text of a token. */
const char *remedy_for(const char *token);

#endif
