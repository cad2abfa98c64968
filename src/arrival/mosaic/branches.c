#include "arrival/mosaic/branches.h"

#include "expr/operation.h"
#include "space/raster_field.h"

/* A smooth switch counts where its argument changes by this much, or a divisor by this factor.
 * Elsewhere the samples see what it does. */
static const double STEEP = 8;

static bool counts_steps(Operation operation) {
  return operation == OPERATION_FLOOR || operation == OPERATION_MOD;
}

static bool is_smooth_step(Operation operation) {
  return operation == OPERATION_EXP || operation == OPERATION_TANH || operation == OPERATION_ATAN ||
         operation == OPERATION_COSH || operation == OPERATION_DIVIDE;
}

static Operation operation_of(const Branches *branches, int index) {
  return branches->program.instructions[branches->switches[index]].operation;
}

bool branches_is_smooth(const Branches *branches, int index) {
  return is_smooth_step(operation_of(branches, index));
}

bool branches_is_equality(const Branches *branches, int index) {
  return operation_of(branches, index) == OPERATION_EQUAL;
}

double branches_foot(const Branches *branches, int index, double least, double greatest) {
  const Operation operation = operation_of(branches, index);
  if (operation == OPERATION_DIVIDE) return greatest - least < log(STEEP) ? NAN : least - 1;
  return greatest - least < STEEP ? NAN : operation == OPERATION_EXP ? -STEEP / 2 : 0;
}

static bool is_switch(Operation operation) {
  return counts_steps(operation) || is_smooth_step(operation) || operation == OPERATION_ATAN2 ||
         operation == OPERATION_EQUAL || operation == OPERATION_ABS ||
         operation == OPERATION_SIGN || operation == OPERATION_MIN || operation == OPERATION_MAX ||
         operation == OPERATION_LESS || operation == OPERATION_LESS_EQUAL;
}

static Status list_switches(Pool *pool, int length, Branches *branches) {
  const Program *program = &branches->program;
  ALLOCATE(pool, branches->switches, program->instruction_count + 1);
  ALLOCATE(pool, branches->allowed, program->instruction_count);
  ALLOCATE(pool, branches->held, program->instruction_count);
  for (int i = 0; i < length; i++) {
    const Operation operation = program->instructions[i].operation;
    const int second = program->instructions[i].operand[1] - program->input_count;
    const bool by_number =
        operation == OPERATION_DIVIDE && second >= 0 && second < program->number_count;
    if (!is_switch(operation) || by_number) continue;
    branches->allowed[branches->switch_count] =
        counts_steps(operation) ? (BranchRange){-INFINITY, INFINITY} : (BranchRange){-1, 0};
    branches->switches[branches->switch_count++] = i;
  }
  branches->switches[branches->switch_count] = program->instruction_count;
  return STATUS_OK;
}

Status branches_create(Pool *pool, const Fields *fields, ExprList formulas, int followed,
                       Branches *branches) {
  ExprGraph *graph = fields_graph(fields);
  *branches = (Branches){.fields = fields};
  VariableSet used = 0;
  for (int i = 0; i < formulas.count; i++) {
    if (formulas.items[i] == EXPR_NONE) return STATUS_INPUT;
    used |= expr_variables(graph, formulas.items[i]);
  }
  Expr inputs[VARIABLE_LIMIT];
  int count = 0;
  for (Variable variable = 0; variable < VARIABLE_LIMIT; variable++) {
    if (!(used & USES(variable))) continue;
    branches->variables[count] = variable;
    inputs[count++] = expr_variable(graph, variable);
  }
  TRY(program_create(pool, graph, (ProgramSpec){.outputs = formulas, .inputs = {count, inputs}},
                     &branches->program));
  ALLOCATE(pool, branches->inputs, count);
  return list_switches(pool, branches_length(branches, followed), branches);
}

int branches_length(const Branches *branches, int outputs) {
  const Program *program = &branches->program;
  for (int length = program->instruction_count; length > 0; length--)
    for (int i = 0; i < outputs; i++)
      if (program->instructions[length - 1].result == program->outputs[i]) return length;
  return 0;
}

static Point place_of(const Branches *branches, Point point) {
  return (Point){branches->origin.x + point.x,
                 branches->on_interval ? 0 : branches->origin.y + point.y};
}

static void load_field(const Branches *branches, int field, int count, const Point *places,
                       double *values) {
  const RasterField *raster = fields_raster(branches->fields, field);
  const Point anchor = place_of(branches, branches->anchor);
  if (raster && branches->in_one_pixel && (raster->nearest || raster_is_beyond(raster, anchor))) {
    const double value = raster_value(raster, anchor);
    for (int i = 0; i < count; i++) values[i] = value;
    return;
  }
  Label regions[MEDIUM_BATCH];
  for (int i = 0; i < count; i++) regions[i] = branches->region;
  fields_evaluate(branches->fields, field, count, places, regions, values);
}

void branches_load(Branches *branches, int count, const Point *points) {
  Point places[MEDIUM_BATCH];
  for (int i = 0; i < count; i++) places[i] = place_of(branches, points[i]);
  for (int input = 0; input < branches->program.input_count; input++) {
    const Variable variable = branches->variables[input];
    double *values = branches->inputs[input];
    if (variable >= VARIABLE_FIELD)
      load_field(branches, (int)variable - VARIABLE_FIELD, count, places, values);
    else
      for (int i = 0; i < count; i++)
        values[i] = variable == VARIABLE_X ? places[i].x : variable == VARIABLE_Y ? places[i].y : 0;
  }
}

static double *values_of(const Branches *branches, int slot) {
  return slot < branches->program.input_count ? branches->inputs[slot]
                                              : program_slot(&branches->program, slot);
}

static void run_held(Operation operation, double branch, int count, const double *a,
                     const double *b, double *result) {
  const bool below = branch < 0;
  const double *chosen = (operation == OPERATION_MIN) == below ? a : b;
  for (int i = 0; i < count; i++) switch (operation) {
    case OPERATION_ABS:
      result[i] = below ? -a[i] : a[i];
      break;
    case OPERATION_SIGN:
      result[i] = below ? -1 : 1;
      break;
    case OPERATION_MIN:
    case OPERATION_MAX:
      result[i] = chosen[i];
      break;
    case OPERATION_ATAN2:
      result[i] = atan2(a[i], b[i]);
      if (b[i] < 0 && below != (result[i] < 0)) result[i] += below ? -2 * M_PI : 2 * M_PI;
      break;
    case OPERATION_FLOOR:
      result[i] = branch;
      break;
    case OPERATION_MOD:
      result[i] = a[i] - b[i] * branch;
      break;
    default:
      result[i] = below;
    }
}

void branches_run(Branches *branches, int count, int first, int end) {
  int low = 0, high = branches->switch_count;
  while (low < high) {
    const int middle = (low + high) / 2;
    if (branches->switches[middle] < first)
      low = middle + 1;
    else
      high = middle;
  }
  for (int i = first; i < end; i++) {
    const Instruction *step = branches->program.instructions + i;
    const double *a = values_of(branches, step->operand[0]);
    const double *b = values_of(branches, step->operand[1]);
    const double branch = branches->switches[low] == i ? branches->held[low++] : NAN;
    double *result = values_of(branches, step->result);
    if (isnan(branch) || is_smooth_step(step->operation))
      operation_run(step->operation, count, a, b, values_of(branches, step->operand[2]), result);
    else
      run_held(step->operation, branch, count, a, b, result);
  }
}

double branches_argument(const Branches *branches, int index, int count, double *values) {
  const Instruction *step = branches->program.instructions + branches->switches[index];
  const double *a = values_of(branches, step->operand[0]);
  const double *b = values_of(branches, step->operand[1]);
  const Operation operation = step->operation;
  const bool subtracts = operation == OPERATION_MIN || operation == OPERATION_MAX ||
                         operation == OPERATION_LESS || operation == OPERATION_LESS_EQUAL ||
                         operation == OPERATION_EQUAL;
  for (int i = 0; i < count; i++)
    values[i] = subtracts                       ? a[i] - b[i]
                : operation == OPERATION_MOD    ? a[i] / b[i]
                : operation == OPERATION_DIVIDE ? log(fabs(b[i]) + DBL_MIN)
                                                : a[i];
  return fabs(subtracts ? a[0] : values[0]);
}

const double *branches_output(const Branches *branches, int formula) {
  return values_of(branches, branches->program.outputs[formula]);
}
