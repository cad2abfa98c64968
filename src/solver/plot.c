#include "plot/pictures.h"
#include "solver/session.h"

#include <math.h>
#include <string.h>

hjdg_status hjdg_plot(const char *folder, hjdg_plot_options options) {
  SCRATCH(scratch);
  const char *format = options.format ? options.format : "png";
  if (!folder || !*folder) FAIL(STATUS_INPUT, "the result folder has an empty name; give it one");
  if (strcmp(format, "png") != 0 && strcmp(format, "svg") != 0)
    FAIL(STATUS_INPUT, "%s: no such format for pictures; give png or svg", format);
  TRY(session_enter_alone(&scratch, true));
  return pictures_draw(
      (PictureSpec){.folder = folder,
                    .destination = options.destination ? options.destination : folder,
                    .format = format,
                    .time = options.time ? *options.time : INFINITY,
                    .drawn = options.drawn,
                    .context = options.context});
}
