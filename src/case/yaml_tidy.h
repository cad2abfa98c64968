/* Mends what YAML forbids although it can mean only one thing. */
#ifndef HJDG_CASE_YAML_TIDY_H
#define HJDG_CASE_YAML_TIDY_H

/* Text pasted from a web page has these for spaces, which YAML does not count as blanks. */
#define NO_BREAK_SPACE "\u00A0"

/* Works in place, and keeps the lines: no-break spaces, tabs that indent, and `key: - formula`. */
void yaml_tidy(char *text);

#endif
