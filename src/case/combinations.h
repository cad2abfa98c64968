/* Keys that do not go together. */
#ifndef HJDG_CASE_COMBINATIONS_H
#define HJDG_CASE_COMBINATIONS_H

#include "case/case.h"

/* Refuses by name the first key that would otherwise be ignored. */
Status check_combinations(const Case *problem);

#endif
