#include "arrival/mosaic/branches.h"

#include "expr/operation.h"
#include "space/raster_field.h"

static bool counts_steps(Operation operation) {
  return operation == OPERATION_FLOOR || operation == OPERATION_MOD;
}

static bool is_switch(Operation operation) {
  return counts_steps(operation) || operation == OPERATION_ABS || operation == OPERATION_SIGN ||
         operation == OPERATION_MIN || operation == OPERATION_MAX || operation == OPERATION_LESS ||
         operation == OPERATION_LESS_EQUAL;
}

static Status list_switches(Pool *pool, Branches *branches) {
  const Program *program = &branches->program;
  ALLOCATE(pool, branches->switches, program->instruction_count + 1);
  ALLOCATE(pool, branches->allowed, program->instruction_count);
  ALLOCATE(pool, branches->held, program->instruction_count);
  for (int i = 0; i < program->instruction_count; i++) {
    const Operation operation = program->instructions[i].operation;
    if (!is_switch(operation)) continue;
    branches->allowed[branches->switch_count] =
        counts_steps(operation) ? (BranchRange){-INFINITY, INFINITY} : (BranchRange){-1, 0};
    branches->switches[branches->switch_count++] = i;
  }
  branches->switches[branches->switch_count] = program->instruction_count;
  return STATUS_OK;
}

Status branches_create(Pool *pool, const Fields *fields, ExprList formulas, Branches *branches) {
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
  return list_switches(pool, branches);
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
    if (isnan(branch))
      operation_run(step->operation, count, a, b, values_of(branches, step->operand[2]), result);
    else
      run_held(step->operation, branch, count, a, b, result);
  }
}

double branches_argument(const Branches *branches, int index, int count, double *values) {
  const Instruction *step = branches->program.instructions + branches->switches[index];
  const double *a = values_of(branches, step->operand[0]);
  const double *b = values_of(branches, step->operand[1]);
  const bool divides = step->operation == OPERATION_MOD;
  const bool subtracts = operation_operands(step->operation) == 2 && !divides;
  for (int i = 0; i < count; i++)
    values[i] = subtracts ? a[i] - b[i] : divides ? a[i] / b[i] : a[i];
  return fabs(subtracts ? a[0] : values[0]);
}

const double *branches_output(const Branches *branches, int formula) {
  return values_of(branches, branches->program.outputs[formula]);
}
