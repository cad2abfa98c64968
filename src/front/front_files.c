#include "front/front_files.h"

#include "base/file.h"
#include "output/folder.h"

#include <stdio.h>

const Series front_table_series = {FRONT_SERIES, "csv"};
static const Series polydata_series = {FRONT_SERIES, "vtp"};

typedef struct {
  double time;
  Shape shape;
  const Polylines *lines;
} Front;

static void print_table(FILE *stream, Front front) {
  const Polylines *lines = front.lines;
  fputs("t,line,x,y\n", stream);
  for (size_t line = 0, i = 0; line < lines->line_count; line++)
    for (; i < lines->ends[line]; i++)
      fprintf(stream, "%.17g,%zu,%.17g,%.17g\n", front.time, line, lines->points[i].x,
              lines->points[i].y);
}

#define DATA_ARRAY(type, attributes)                                                               \
  "<DataArray type=\"" type "\" " attributes " format=\"ascii\">\n"

static void print_polydata(FILE *stream, Front front) {
  const Polylines *lines = front.lines;
  const char *kind = front.shape == SHAPE_SEGMENT ? "Verts" : "Lines";
  fputs("<?xml version=\"1.0\"?>\n<VTKFile type=\"PolyData\" version=\"1.0\">\n<PolyData>\n"
        "<FieldData>\n" DATA_ARRAY("Float64", "Name=\"TimeValue\" NumberOfTuples=\"1\""),
        stream);
  fprintf(stream, "%.17g\n</DataArray>\n</FieldData>\n", front.time);
  fprintf(stream, "<Piece NumberOfPoints=\"%zu\" NumberOf%s=\"%zu\">\n", lines->point_count, kind,
          lines->line_count);
  fputs("<Points>\n" DATA_ARRAY("Float64", "NumberOfComponents=\"3\""), stream);
  for (size_t i = 0; i < lines->point_count; i++)
    fprintf(stream, "%.17g %.17g 0\n", lines->points[i].x, lines->points[i].y);
  fprintf(stream, "</DataArray>\n</Points>\n<%s>\n", kind);
  fputs(DATA_ARRAY("Int64", "Name=\"connectivity\""), stream);
  for (size_t i = 0; i < lines->point_count; i++) fprintf(stream, "%zu\n", i);
  fputs("</DataArray>\n" DATA_ARRAY("Int64", "Name=\"offsets\""), stream);
  for (size_t line = 0; line < lines->line_count; line++)
    fprintf(stream, "%zu\n", lines->ends[line]);
  fprintf(stream, "</DataArray>\n</%s>\n</Piece>\n</PolyData>\n</VTKFile>\n", kind);
}

static Status write_member(const char *folder, Series series, int64_t index,
                           void (*print)(FILE *, Front), Front front) {
  SCRATCH(scratch);
  char *path;
  TextFile file;
  TRY(series_path(&scratch, folder, series, index, &path));
  TRY(text_file_begin(path, &file));
  print(file.stream, front);
  return text_file_finish(&file);
}

Status front_files_write(const char *folder, int64_t index, double time, Shape shape,
                         const Polylines *lines) {
  const Front front = {time, shape, lines};
  TRY(write_member(folder, front_table_series, index, print_table, front));
  return write_member(folder, polydata_series, index, print_polydata, front);
}

Status front_files_publish(const char *folder, int64_t count, const double *times) {
  TRY(series_publish(folder, polydata_series, count, times));
  return series_truncate(folder, front_table_series, count);
}
