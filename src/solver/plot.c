#include "output/folder.h"
#include "plot/pictures.h"
#include "solver/session.h"

#include <math.h>
#include <string.h>

hjdg_status hjdg_plot(const char *folder, hjdg_plot_options options) {
  return hjdg_plot_with(folder, options, 0);
}

hjdg_status hjdg_plot_with(const char *folder, hjdg_plot_options options, unsigned flags) {
  SCRATCH(scratch);
  const char *format = options.format ? options.format : "png";
  const char *destination = options.destination ? options.destination : folder;
  TRY(results_check_name(folder));
  TRY(results_check_name(destination));
  if (strcmp(format, "png") != 0 && strcmp(format, "svg") != 0)
    FAIL(STATUS_INPUT, "%s: no such format for pictures; give png or svg", format);
  TRY(session_enter_alone(&scratch, true));
  return pictures_draw((PictureSpec){.folder = folder,
                                     .destination = destination,
                                     .format = format,
                                     .time = options.time ? *options.time : INFINITY,
                                     .y_down = flags & HJDG_PLOT_Y_DOWN,
                                     .drawn = options.drawn,
                                     .context = options.context});
}
