/* The engine of the schemes that run on the SIMD kernel. */
#ifndef HJDG_SCHEME_TILED_H
#define HJDG_SCHEME_TILED_H

#include "scheme/scheme.h"

extern const Engine TILED_ENGINE;

#endif
