#include "arrival/paths/path_files.h"

#include "base/file.h"
#include "front/geojson.h"
#include "output/folder.h"

static void print_table(FILE *stream, const Paths *paths) {
  fputs("path,t,x,y,px,py\n", stream);
  for (const PathPoint *own = paths->points; own != paths->points + paths->count; own++)
    fprintf(stream, "%d,%.17g,%.17g,%.17g,%.17g,%.17g\n", own->path, own->time, own->at.x,
            own->at.y, own->gradient.x, own->gradient.y);
}

/* A path is cut into lines at periodic seams. */
static bool ends_line(const Paths *paths, size_t i) {
  const PathPoint *own = paths->points + i;
  return i + 1 == paths->count || own[1].path != own->path || own[1].time == own->time;
}

static void open_array(FILE *stream, const char *type, const char *name, int components) {
  fprintf(stream,
          "<DataArray type=\"%s\" Name=\"%s\" NumberOfComponents=\"%d\" format=\"ascii\">\n", type,
          name, components);
}

static void print_point_data(FILE *stream, const Paths *paths) {
  static const char *const names[] = {"path", "t", "px", "py"};
  fputs("<PointData>\n", stream);
  for (int array = 0; array < COUNT_OF(names); array++) {
    open_array(stream, array ? "Float64" : "Int32", names[array], 1);
    for (const PathPoint *own = paths->points; own != paths->points + paths->count; own++)
      fprintf(stream, "%.17g\n",
              (double[]){own->path, own->time, own->gradient.x, own->gradient.y}[array]);
    fputs("</DataArray>\n", stream);
  }
  fputs("</PointData>\n", stream);
}

static void print_polydata(FILE *stream, const Paths *paths) {
  size_t lines = 0;
  for (size_t i = 0; i < paths->count; i++) lines += ends_line(paths, i);
  fprintf(stream,
          "<?xml version=\"1.0\"?>\n<VTKFile type=\"PolyData\" version=\"1.0\">\n<PolyData>\n"
          "<Piece NumberOfPoints=\"%zu\" NumberOfLines=\"%zu\">\n",
          paths->count, lines);
  print_point_data(stream, paths);
  fputs("<Points>\n", stream);
  open_array(stream, "Float64", "Points", 3);
  for (size_t i = 0; i < paths->count; i++)
    fprintf(stream, "%.17g %.17g 0\n", paths->points[i].at.x, paths->points[i].at.y);
  fputs("</DataArray>\n</Points>\n<Lines>\n", stream);
  open_array(stream, "Int64", "connectivity", 1);
  for (size_t i = 0; i < paths->count; i++) fprintf(stream, "%zu\n", i);
  fputs("</DataArray>\n", stream);
  open_array(stream, "Int64", "offsets", 1);
  for (size_t i = 0; i < paths->count; i++)
    if (ends_line(paths, i)) fprintf(stream, "%zu\n", i + 1);
  fputs("</DataArray>\n</Lines>\n</Piece>\n</PolyData>\n</VTKFile>\n", stream);
}

static Status write_file(const char *folder, const char *name, void (*print)(FILE *, const Paths *),
                         const Paths *paths) {
  SCRATCH(scratch);
  char *path;
  TextFile file;
  TRY(pool_format(&scratch, &path, "%s/%s", folder, name));
  TRY(text_file_begin(path, &file));
  print(file.stream, paths);
  return text_file_finish(&file);
}

Status path_files_write(const char *folder, const Paths *paths) {
  TRY(write_file(folder, PATHS_TABLE, print_table, paths));
  return write_file(folder, PATHS_POLYDATA, print_polydata, paths);
}

static Status print_features(FILE *stream, const void *context) {
  const Paths *paths = context;
  for (size_t first = 0, last = 0; first < paths->count; first = ++last) {
    const PathPoint *points = paths->points;
    while (last + 1 < paths->count && points[last + 1].path == points[first].path) last++;
    fprintf(stream,
            "%s\n{\"type\": \"Feature\", \"properties\": {\"path\": %d, \"time\": %.16e}, "
            "\"geometry\": {\"type\": \"LineString\", \"coordinates\": [",
            first ? "," : "", points[last].path, points[last].time);
    /* A line needs two points, so a single one is repeated. */
    for (size_t i = first; i == first || i < last; i++)
      fprintf(stream, "[%.17g,%.17g],", points[i].at.x, points[i].at.y);
    fprintf(stream, "[%.17g,%.17g]]}}", points[last].at.x, points[last].at.y);
  }
  return STATUS_OK;
}

Status paths_write_geojson(const char *folder, const Paths *paths, const char *crs) {
  return geojson_write(folder, (GeojsonLayer){PATHS_MAP_FILE, "paths", print_features, paths}, crs);
}
