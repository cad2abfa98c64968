/* A program as C source. */
#include "base/text.h"
#include "expr/operation.h"
#include "expr/program.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static void print_number(FILE *stream, double value) {
  if (isnan(value))
    fputs("vector_splat(__builtin_nan(\"\"))", stream);
  else if (isinf(value))
    fprintf(stream, "vector_splat(%s__builtin_inf())", value < 0 ? "-" : "");
  else
    fprintf(stream, "vector_splat(%s)", text_from_number(value).text);
}

static void print_slot(FILE *stream, const Program *program, int slot) {
  const int uniform = slot - program->input_count, number = uniform - program->uniform_count;
  if (uniform < 0)
    fprintf(stream, "input[%d]", slot);
  else if (number < 0)
    fprintf(stream, "vector_splat(uniform[%d])", uniform);
  else if (number < program->number_count)
    print_number(stream, program->numbers[number]);
  else
    fprintf(stream, "v%d", slot);
}

static void print_function(FILE *stream, const Program *program, const char *name) {
  fprintf(stream,
          "static inline void %s(const Vector *input, const double *uniform, Vector *output) {\n"
          "  (void)input;\n  (void)uniform;\n  (void)output;\n",
          name);
  int undeclared = program->input_count + program->uniform_count + program->number_count;
  for (int i = 0; i < program->instruction_count; i++) {
    const Instruction *instruction = &program->instructions[i];
    const bool declares = instruction->result == undeclared;
    undeclared += declares;
    fprintf(stream, "  %sv%d = vector_%s(", declares ? "Vector " : "", instruction->result,
            operation_name(instruction->operation));
    for (int k = 0; k < operation_operands(instruction->operation); k++) {
      if (k) fputs(", ", stream);
      print_slot(stream, program, instruction->operand[k]);
    }
    fputs(");\n", stream);
  }
  for (int i = 0; i < program->output_count; i++) {
    fprintf(stream, "  output[%d] = ", i);
    print_slot(stream, program, program->outputs[i]);
    fputs(";\n", stream);
  }
  fputs("}\n", stream);
}

Status program_emit(Pool *pool, const Program *program, const char *name, char **source) {
  size_t size;
  FILE *stream = open_memstream(source, &size);
  if (!stream) FAIL(STATUS_SYSTEM, "out of memory while writing a formula as C");
  print_function(stream, program, name);
  const bool failed = ferror(stream);
  if (fclose(stream) == 0 && !failed) return pool_defer(pool, free, *source);
  free(*source);
  FAIL(STATUS_SYSTEM, "out of memory while writing a formula as C");
}
