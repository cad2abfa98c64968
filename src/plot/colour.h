#ifndef HJDG_PLOT_COLOUR_H
#define HJDG_PLOT_COLOUR_H

#include <stdint.h>

typedef uint32_t Colour; /* 0xRRGGBB */

enum { INK = 0x222222, PAPER = 0xffffff, GRID_GREY = 0xe4e4e4, BLANK_GREY = 0xd2d2d2 };

/* From 0 for blue to 2 for red. */
static inline int colour_channel(Colour colour, int channel) {
  return (int)(colour >> (8 * channel) & 0xff);
}

Colour colour_mix(Colour from, Colour to, double fraction);

/* The perceptually uniform map viridis, from 0 to 1. */
Colour colour_of_fraction(double fraction);

/* Colours that differ from each other also for the colour-blind, and repeat after a few. */
Colour colour_of_index(int index);

#endif
