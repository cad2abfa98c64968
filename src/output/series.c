#include "output/series.h"

#include "base/file.h"

#include <inttypes.h>
#include <unistd.h>

#define MEMBER_FORMAT "%s_%04" PRId64 ".%s"

Status series_path(Pool *pool, const char *folder, Series series, int64_t index, char **path) {
  return pool_format(pool, path, "%s/" MEMBER_FORMAT, folder, series.name, index, series.extension);
}

static Status write_list(const char *path, Series series, int64_t count, const double *times) {
  TextFile file;
  TRY(text_file_begin(path, &file));
  FILE *stream = file.stream;
  fputs("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n",
        stream);
  for (int64_t i = 0; i < count; i++)
    fprintf(stream, "<DataSet timestep=\"%.17g\" part=\"0\" file=\"" MEMBER_FORMAT "\"/>\n",
            times[i], series.name, i, series.extension);
  fputs("</Collection>\n</VTKFile>\n", stream);
  return text_file_finish(&file);
}

Status series_publish(const char *folder, Series series, int64_t count, const double *times) {
  SCRATCH(scratch);
  char *path;
  TRY(pool_format(&scratch, &path, "%s/%s.pvd", folder, series.name));
  if (count > 0)
    TRY(write_list(path, series, count, times));
  else
    unlink(path);
  return series_truncate(folder, series, count);
}

Status series_truncate(const char *folder, Series series, int64_t count) {
  SCRATCH(scratch);
  for (int64_t index = count;; index++) {
    char *path;
    TRY(series_path(&scratch, folder, series, index, &path));
    if (unlink(path) != 0) return STATUS_OK;
  }
}
