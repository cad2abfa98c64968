/* The kernels that interpret H, built ahead of time for each instruction set, which SET names.
 * One serves any element and scheme. With TRIANGLE_DEGREE defined, this file gives one that knows
 * its sizes, and is twice as fast, for Roe and LDG on triangles of that degree. */
#include "element/element.h"
#include "kernel/instruction_set.h"
#include "kernel/interpreter.h"

#include <sleef.h>

#define TABLES_ARE_CONSTANT 0
#define TABLES (*job->tables)

#ifdef TRIANGLE_DEGREE
#define SIZES_ARE_CONSTANT 1
#define SIZE(name) SIZE_##name
#define ROOM(name) SIZE_##name
enum {
  SIZE_dimension = 2,
  SIZE_faces = 3,
  SIZE_degree = TRIANGLE_DEGREE,
  SIZE_modes = (TRIANGLE_DEGREE + 1) * (TRIANGLE_DEGREE + 2) / 2,
  SIZE_slope_modes = TRIANGLE_DEGREE * (TRIANGLE_DEGREE + 1) / 2,
  SIZE_points = 6 * (TRIANGLE_DEGREE - 1), /* at degrees 2 and 3 */
  SIZE_face_modes = TRIANGLE_DEGREE + 1,
  SIZE_face_slope_modes = TRIANGLE_DEGREE
};
#define FORM(name) FORM_##name
static const KernelFlux FORM_flux = KERNEL_LAX_FRIEDRICHS;
#define FORM_scheme (job->form.scheme == KERNEL_ROE ? KERNEL_ROE : KERNEL_LDG)
#define FORM_coefficients job->form.coefficients
#define FORM_second_order 0
#define FORM_uses_phi job->form.uses_phi
#else
#define SIZES_ARE_CONSTANT 0
#define SIZE(name) (job->tables->name)
#define ROOM(name) ROOM_##name
enum { ROOM_modes = MAX_MODES, ROOM_points = MAX_POINTS, ROOM_face_modes = MAX_FACE_MODES };
#define FORM(name) (job->form.name)
#endif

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

#define PASTE(first, second) first##_##second
#define JOIN(first, second) PASTE(first, second)
#define SIZED(degree) JOIN(JOIN(sweep_triangles, SET), degree)
KernelSweep SIZED(2), SIZED(3);

#ifdef TRIANGLE_DEGREE
void SIZED(TRIANGLE_DEGREE)(const KernelJob *job, const LocalIndex *tiles, LocalIndex count,
                            KernelReport *report) {
  sweep(job, tiles, count, report);
}
#else
static KernelSweep *choose_sweep(const Tables *tables, KernelForm form) {
  const bool usual = tables->faces == 3 && form.scheme <= KERNEL_LDG &&
                     form.flux == KERNEL_LAX_FRIEDRICHS && !form.second_order;
  return usual && tables->degree == 2 ? SIZED(2) : usual && tables->degree == 3 ? SIZED(3) : sweep;
}

const Prebuilt JOIN(prebuilt,
                    SET) = {.lanes = LANES, .choose_sweep = choose_sweep, .library = &LIBRARY};
#endif
