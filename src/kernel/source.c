#include "kernel/source.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The kernel's headers, embedded by the build: those before and after the generated part. */
extern const unsigned char kernel_preamble[], kernel_body[];

/* Emitted as bits, which no locale can misprint. */
static void emit_number(FILE *out, double value) {
  uint64_t bits;
  memcpy(&bits, &value, sizeof bits);
  const int exponent = (int)(bits >> 52 & 0x7ff);
  if (exponent == 0)
    fputs("0,", out);
  else
    fprintf(out, "%s0x1.%013llxp%d,", bits >> 63 ? "-" : "",
            (unsigned long long)(bits & 0xfffffffffffff), exponent - 1023);
}

static void emit_entries(FILE *out, const char *name, int copies, const Matrix *matrices) {
  for (int copy = 0; copy < copies && matrices[copy].entries; copy++) {
    fprintf(out, "static const double entries_%s_%d[] = {", name, copy);
    for (int i = 0; i < PADDED(matrices[copy].rows) * matrices[copy].columns; i++)
      emit_number(out, matrices[copy].entries[i]);
    fputs("};\n", out);
  }
}

static void emit_matrices(FILE *out, const char *name, int copies, const Matrix *matrices) {
  fprintf(out, "  .%s = {", name);
  for (int copy = 0; copy < copies && matrices[copy].entries; copy++)
    fprintf(out, "{%d, %d, entries_%s_%d},", matrices[copy].rows, matrices[copy].columns, name,
            copy);
  fputs("},\n", out);
}

#define EMIT_SIZE(name) fprintf(out, "#define SIZE_" #name " %d\n", tables->name);
#define EMIT_FORM(name) fprintf(out, "#define FORM_" #name " %d\n", form.name);
#define EMIT_ENTRIES(name, copies) emit_entries(out, #name, copies, tables->name);
#define EMIT_MATRICES(name, copies) emit_matrices(out, #name, copies, tables->name);

static void emit_constants(FILE *out, const Tables *tables, KernelForm form) {
  fputs("#define SIZES_ARE_CONSTANT 1\n#define TABLES_ARE_CONSTANT 1\n"
        "#define SIZE(name) SIZE_##name\n#define ROOM(name) SIZE_##name\n"
        "#define FORM(name) FORM_##name\n",
        out);
  TABLE_SIZES(EMIT_SIZE)
  FORM_MEMBERS(EMIT_FORM)
  TABLE_MATRICES(EMIT_ENTRIES)
  fputs("static const Tables TABLES = {\n", out);
  TABLE_MATRICES(EMIT_MATRICES)
  fputs("  .normal = {", out);
  for (int face = 0; face < tables->faces; face++) {
    fputc('{', out);
    emit_number(out, tables->normal[face].x);
    emit_number(out, tables->normal[face].y);
    fputs("},", out);
  }
  fputs("},\n  .measure = ", out);
  emit_number(out, tables->measure);
  fputs("};\n", out);
}

Status kernel_source(Pool *pool, const Tables *tables, KernelForm form, const Program *hamiltonian,
                     char **source) {
  SCRATCH(scratch);
  char *function;
  TRY(program_emit(&scratch, hamiltonian, "hamiltonian", &function));
  size_t size;
  FILE *out = open_memstream(source, &size);
  if (!out) FAIL(STATUS_SYSTEM, "out of memory while writing the kernel");
  fputs((const char *)kernel_preamble, out);
  emit_constants(out, tables, form);
  fprintf(out, "__attribute__((always_inline))\n%s%s", function, (const char *)kernel_body);
  const bool failed = ferror(out);
  const bool closed = fclose(out) == 0;
  TRY(pool_defer(pool, free, *source));
  if (failed || !closed) FAIL(STATUS_SYSTEM, "out of memory while writing the kernel");
  return STATUS_OK;
}
