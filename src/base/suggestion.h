/* Finds the known name that a mistyped one was probably meant to be. */
#ifndef HJDG_BASE_SUGGESTION_H
#define HJDG_BASE_SUGGESTION_H

/* Start with {.word = mistyped}, offer every known name, and put `text` in the message. */
typedef struct {
  const char *word;
  int distance;
  char text[128]; /* "did you mean 'NAME'?", or empty while no name is near */
} Suggestion;

void suggestion_offer(Suggestion *suggestion, const char *name);

#endif
