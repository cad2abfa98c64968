/* The kernel for any element and any H, built ahead of time once for each instruction set.
 * The build defines PREBUILT as the name to export. */
#include "element/element.h"
#include "kernel/instruction_set.h"
#include "kernel/interpreter.h"

#include <sleef.h>

#define SIZES_ARE_CONSTANT 0
#define TABLES_ARE_CONSTANT 0
#define TABLES (*job->tables)
#define SIZE(name) (job->tables->name)
#define FORM(name) (job->form.name)
#define ROOM(name) ROOM_##name
enum { ROOM_modes = MAX_MODES, ROOM_points = MAX_POINTS, ROOM_face_modes = MAX_FACE_MODES };

#include "kernel/simd/sweep.h"

#if LANES == 8
#define SLEEF(name, error) Sleef_##name##d8_u##error##avx512f
#elif LANES == 4
#define SLEEF(name, error) Sleef_##name##d4_u##error##avx2
#else
#define SLEEF(name, error) Sleef_##name##d2_u##error
#endif

#define LIST_FUNCTION(name, error) .name = (__typeof__(LIBRARY.name))SLEEF(name, error),
static const VectorLibrary LIBRARY = {UNARY_LIBRARY_FUNCTIONS(LIST_FUNCTION)
                                          BINARY_LIBRARY_FUNCTIONS(LIST_FUNCTION)};
static const VectorLibrary *vector_library(void) { return &LIBRARY; }

#define OPERANDS_1 a[i]
#define OPERANDS_2 a[i], b[i]
#define OPERANDS_3 a[i], b[i], c[i]
#define EXECUTE(NAME, name, operands)                                                              \
  case OPERATION_##NAME:                                                                           \
    for (int i = 0; i < count; i++) out[i] = vector_##name(OPERANDS_##operands);                   \
    break;

static void execute(const Routine *routine, int count) {
  Vector *const *slots = (Vector *const *)routine->slots;
  const Instruction *step = routine->program.instructions;
  for (const Instruction *end = step + routine->program.instruction_count; step < end; step++) {
    const Vector *a = slots[step->operand[0]], *b = slots[step->operand[1]],
                 *c = slots[step->operand[2]];
    Vector *out = slots[step->result];
    switch (step->operation) {
      EXPR_OPERATIONS(EXECUTE)
    default:
      break;
    }
  }
}

INLINE void hamiltonian_run(const KernelJob *job, int last, int count, Arguments arguments,
                            Results *results) {
  const Routine *routine = &job->interpreter->up_to[last];
  for (int i = 0; i < ARGUMENT_COEFFICIENTS; i++) routine->slots[i] = (double *)arguments.value[i];
  for (int i = 0; i < FORM(coefficients); i++)
    routine->slots[ARGUMENT_COEFFICIENTS + i] = (double *)(arguments.coefficients + i * count);
  execute(routine, count);
  for (int result = 0; result <= last; result++) {
    const Vector *values = (const Vector *)routine->slots[routine->program.outputs[result]];
    for (int i = 0; i < count; i++) results->value[result][i] = values[i];
  }
}

const Prebuilt PREBUILT = {.lanes = LANES, .sweep = sweep, .library = &LIBRARY};
