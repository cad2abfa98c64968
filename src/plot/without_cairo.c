/* Stands in for the rest of this folder in a build without Cairo. */
#include "plot/chart.h"
#include "plot/pictures.h"

#ifndef HJDG_HAVE_CAIRO

Status picture_check(const char *path) {
  FAIL(STATUS_INPUT,
       "%s: this hjdg was built without Cairo and cannot draw; install libcairo2-dev, and build "
       "again with -DHJDG_CAIRO=ON",
       path);
}

Status chart_write(const Chart *chart, const char *path) {
  (void)chart;
  return picture_check(path);
}

Status pictures_draw(PictureSpec spec) { return picture_check(spec.folder); }

#endif
