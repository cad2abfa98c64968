/* The programs for H, as the kernel that needs no compiler runs them. */
#ifndef HJDG_KERNEL_INTERPRETER_H
#define HJDG_KERNEL_INTERPRETER_H

#include "expr/program.h"
#include "kernel/job.h"

typedef struct {
  Program program;
  double **slots; /* each points to room for one batch of vectors, or to an argument */
} Routine;

typedef struct Interpreter {
  Routine up_to[RESULTS]; /* each yields the results up to and including its index */
  int batch_size;         /* doubles in a slot */
} Interpreter;

/* `spec` lists every result. */
Status interpreter_create(Pool *pool, const ExprGraph *graph, ProgramSpec spec, int batch_size,
                          Interpreter *interpreter);

void interpreter_set_uniforms(Interpreter *interpreter, const double *uniforms);

#endif
