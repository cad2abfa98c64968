/* Formulas flattened to a list of instructions, to be evaluated in batches or emitted as C. */
#ifndef HJDG_EXPR_PROGRAM_H
#define HJDG_EXPR_PROGRAM_H

#include "expr/expr.h"

typedef struct {
  int count;
  const Expr *items;
} ExprList;

/* The largest sub-expressions of `formulas` whose variables all lie in `allowed`, each once and in
 * the order in which a walk through the formulas meets them. Plain numbers are listed only if
 * `with_numbers`. This finds the terms that can be computed ahead of the time loop. */
Status expr_largest_parts(Pool *pool, const ExprGraph *graph, ExprList formulas,
                          VariableSet allowed, bool with_numbers, ExprList *parts);

typedef struct {
  Operation operation;
  int result, operand[3]; /* slots; operands that the operation does not take are 0 */
} Instruction;

/* Values live in numbered slots: first the inputs, then the uniforms, then the numbers, then the
 * temporaries. A temporary is reused once dead, but no instruction writes one of its operands. */
typedef struct {
  int input_count, uniform_count, number_count, slot_count, instruction_count, output_count;
  const double *numbers;
  const Instruction *instructions;
  const int *outputs; /* slots, of any kind */
  double *work;       /* room for program_run, which is therefore not reentrant */
} Program;

/* Inputs vary from point to point and uniforms do not. Both may be any node, at which the walk
 * down from the outputs stops; they must cut off every variable, and may go unused. */
typedef struct {
  ExprList outputs, inputs, uniforms;
} ProgramSpec;

Status program_create(Pool *pool, const ExprGraph *graph, ProgramSpec spec, Program *program);

/* `inputs[i]` and `outputs[i]` point to `count` values each; an unused input may be NULL. The
 * result at a point does not depend on its place in the batch. */
void program_run(const Program *program, size_t count, const double *const *inputs,
                 const double *uniforms, double *const *outputs);

/* For those who run the instructions themselves: room for the values of a slot that is no input,
 * at PROGRAM_CHUNK points. That of a number holds it. */
enum { PROGRAM_CHUNK = 128 }; /* the live slots of a usual formula then stay in the L1 cache */
static inline double *program_slot(const Program *program, int slot) {
  return program->work + (size_t)(slot - program->input_count) * PROGRAM_CHUNK;
}

/* Emits
 *   static inline void NAME(const Vector *input, const double *uniform, Vector *output)
 * with one statement per instruction, in terms of `vector_splat(double)` and of `vector_add`,
 * `vector_sqrt` and so on, named as in EXPR_OPERATIONS. No text of the user's reaches it. */
Status program_emit(Pool *pool, const Program *program, const char *name, char **source);

/* Whether one of the formulas has an operation that is not continuous in one of `variables`. */
Status expr_may_jump(const ExprGraph *graph, ExprList formulas, VariableSet variables,
                     bool *may_jump);

#endif
