#include "kernel/interpreter.h"

static void fill(double *slot, int size, double value) {
  for (int i = 0; i < size; i++) slot[i] = value;
}

Status interpreter_create(Pool *pool, const ExprGraph *graph, ProgramSpec spec, int batch_size,
                          Interpreter *interpreter) {
  interpreter->batch_size = batch_size;
  for (int last = 0; last < RESULTS; last++) {
    Routine *routine = &interpreter->up_to[last];
    const Program *program = &routine->program;
    spec.outputs.count = last + 1;
    TRY(program_create(pool, graph, spec, &routine->program));
    ALLOCATE(pool, routine->slots, program->slot_count);
    for (int slot = program->input_count; slot < program->slot_count; slot++)
      ALLOCATE(pool, routine->slots[slot], batch_size);
    for (int i = 0; i < program->number_count; i++)
      fill(routine->slots[program->input_count + program->uniform_count + i], batch_size,
           program->numbers[i]);
  }
  return STATUS_OK;
}

void interpreter_set_uniforms(Interpreter *interpreter, const double *uniforms) {
  for (const Routine *routine = interpreter->up_to; routine < interpreter->up_to + RESULTS;
       routine++)
    for (int i = 0; i < routine->program.uniform_count; i++)
      fill(routine->slots[routine->program.input_count + i], interpreter->batch_size, uniforms[i]);
}
