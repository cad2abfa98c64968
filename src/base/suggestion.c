#include "base/suggestion.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST = 64 };

static int least(int a, int b) { return a < b ? a : b; }
static bool alike(char a, char b) { return tolower((unsigned char)a) == tolower((unsigned char)b); }

/* Insertions, deletions, replacements and swaps of neighbours, whatever the letter case. */
static int edit_distance(const char *a, int a_length, const char *b, int b_length) {
  int cost[LONGEST + 1][LONGEST + 1] = {{0}};
  for (int i = 0; i <= a_length; i++)
    for (int j = 0; j <= b_length; j++) {
      cost[i][j] = i + j;
      if (!i || !j) continue;
      cost[i][j] = least(least(cost[i - 1][j], cost[i][j - 1]) + 1,
                         cost[i - 1][j - 1] + !alike(a[i - 1], b[j - 1]));
      if (i > 1 && j > 1 && alike(a[i - 1], b[j - 2]) && alike(a[i - 2], b[j - 1]))
        cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
    }
  return cost[a_length][b_length];
}

void suggestion_offer(Suggestion *suggestion, const char *name) {
  const int typed = (int)strnlen(suggestion->word, LONGEST), known = (int)strnlen(name, LONGEST);
  const int distance = edit_distance(suggestion->word, typed, name, known);
  const bool near = 2 * distance <= (typed > known ? typed : known) ||
                    (least(typed, known) >= 3 &&
                     (strstr(name, suggestion->word) || strstr(suggestion->word, name)));
  if (!near || (suggestion->text[0] && distance >= suggestion->distance)) return;
  suggestion->distance = distance;
  snprintf(suggestion->text, sizeof suggestion->text, "did you mean '%.*s'?", known, name);
}
