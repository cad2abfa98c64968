#include "expr/token.h"

#include "base/text.h"
#include "base/types.h"

#include <string.h>

static const struct {
  const char *written, *meaning;
} SYMBOLS[] = {{"**", "^"},      {"<=", "<="},     {">=", ">="},      {"==", "=="},
               {"!=", "!="},     {"&&", "and"},    {"||", "or"},      {"!", "not"},
               {".*", "*"},      {"./", "/"},      {".^", "^"},       {"~=", "!="},
               {"~", "not"},     {"\u00D7", "*"},  {"\u00B7", "*"},   {"\u22C5", "*"},
               {"\u2217", "*"},  {"\u00F7", "/"},  {"\u2264", "<="},  {"\u2265", ">="},
               {"\u2260", "!="}, {"\u03C0", "pi"}, {"\u03C6", "phi"}, {"\u03D5", "phi"}};

static bool is_letter(char character) {
  return (character >= 'a' && character <= 'z') || (character >= 'A' && character <= 'Z') ||
         character == '_';
}

/* Accented, Greek and Cyrillic letters take two bytes, as do the signs for times and divide. */
static size_t letter_length(const char *text) {
  const unsigned char lead = (unsigned char)text[0];
  if (lead < 0xC3 || lead > 0xD3 || !text[1]) return is_letter(text[0]);
  return strncmp(text, "\u00D7", 2) != 0 && strncmp(text, "\u00F7", 2) != 0 ? 2 : 0;
}

static size_t name_length(const char *text) {
  size_t length = letter_length(text);
  while (length && (letter_length(text + length) || text_is_digit(text[length])))
    length += text_is_digit(text[length]) ? 1 : letter_length(text + length);
  return length;
}

Token token_read(const char *text, bool decimal_comma) {
  text += strspn(text, " \t\r\n");
  Token token = {.kind = TOKEN_END, .start = text};
  if (!*text) return token;
  token.kind = TOKEN_NUMBER;
  token.length = text_read_number(text, decimal_comma ? ".," : ".", &token.value);
  if (token.length) return token;

  token.length = name_length(text);
  token.kind = token.length ? TOKEN_NAME : TOKEN_SYMBOL;
  for (int i = 0; i < COUNT_OF(SYMBOLS); i++) {
    const size_t length = strlen(SYMBOLS[i].written);
    if (length < token.length || strncmp(text, SYMBOLS[i].written, length) != 0) continue;
    token.length = length;
    memcpy(token.text, SYMBOLS[i].meaning, strlen(SYMBOLS[i].meaning) + 1);
    return token;
  }
  if (!token.length)
    for (token.length = 1; (text[token.length] & 0xC0) == 0x80;) token.length++;
  memcpy(token.text, text, token.length < NAME_SIZE ? token.length : NAME_SIZE - 1);
  if (!strcmp(token.text, "and") || !strcmp(token.text, "or") || !strcmp(token.text, "not"))
    token.kind = TOKEN_SYMBOL;
  return token;
}
