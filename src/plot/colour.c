#include "plot/colour.h"

#include "base/types.h"

#include <math.h>

Colour colour_mix(Colour from, Colour to, double fraction) {
  Colour mixed = 0;
  for (int channel = 0; channel < 3; channel++) {
    const int low = colour_channel(from, channel), high = colour_channel(to, channel);
    mixed |= (Colour)lround(low + fraction * (high - low)) << (8 * channel);
  }
  return mixed;
}

Colour colour_of_fraction(double fraction) {
  static const Colour stops[] = {0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c,
                                 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725};
  const int spans = COUNT_OF(stops) - 1;
  const double place = fmin(fmax(fraction, 0), 1) * spans;
  const int span = (int)fmin(place, spans - 1);
  return colour_mix(stops[span], stops[span + 1], place - span);
}

/* The palette of Okabe and Ito. */
Colour colour_of_index(int index) {
  static const Colour palette[] = {0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7,
                                   0xe69f00, 0x56b4e9, 0xf0e442};
  return palette[(unsigned)index % COUNT_OF(palette)];
}
