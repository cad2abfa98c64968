#include "expr/program.h"

#include "expr/graph.h"
#include "expr/operation.h"

#include <limits.h>
#include <string.h>

enum { NO_SLOT = -1 };

Status expr_largest_parts(Pool *pool, const ExprGraph *graph, ExprList formulas,
                          VariableSet allowed, bool with_numbers, ExprList *parts) {
  SCRATCH(scratch);
  bool *within;
  ALLOCATE(&scratch, within, graph_size(graph));
  for (Expr node = 0; node < graph_size(graph); node++)
    within[node] = !(expr_variables(graph, node) & ~allowed);
  ExprList order;
  TRY(graph_walk(&scratch, graph, formulas, within, &order));
  Expr *items;
  ALLOCATE(pool, items, order.count);
  *parts = (ExprList){0, items};
  for (int i = 0; i < order.count; i++)
    if (within[order.items[i]] && (with_numbers || !expr_is_number(graph, order.items[i], NULL)))
      items[parts->count++] = order.items[i];
  return STATUS_OK;
}

static void fill(double *values, size_t count, double value) {
  for (size_t i = 0; i < count; i++) values[i] = value;
}

/* Gives the inputs and uniforms their slots, and marks them as the ends of the walk. */
static Status place_given(ExprList nodes, Program *program, int *slots, bool *given) {
  for (int i = 0; i < nodes.count; i++, program->slot_count++) {
    const Expr node = nodes.items[i];
    if (node == EXPR_NONE) return STATUS_INPUT; /* with its constructor's message */
    if (!given[node]) slots[node] = program->slot_count;
    given[node] = true;
  }
  return STATUS_OK;
}

static Status place_numbers(Pool *pool, const ExprGraph *graph, ExprList order, Program *program,
                            int *slots) {
  double *numbers;
  ALLOCATE(pool, numbers, order.count);
  program->numbers = numbers;
  for (int i = 0; i < order.count; i++) {
    const ExprNode node = graph_node(graph, order.items[i]);
    if (slots[order.items[i]] != NO_SLOT) continue;
    if (node.kind == NODE_VARIABLE)
      FAIL(STATUS_INPUT, "a formula uses a variable that has no value where it is evaluated");
    if (node.kind != NODE_NUMBER) continue;
    numbers[program->number_count++] = node.value;
    slots[order.items[i]] = program->slot_count++;
  }
  return STATUS_OK;
}

/* Turns the nodes that have no slot yet into instructions. */
static Status place_temporaries(Pool *pool, const ExprGraph *graph, ExprList order,
                                ExprList outputs, Program *program, int *slots) {
  SCRATCH(scratch);
  Instruction *instructions;
  int *last_use, *spare, spare_count = 0;
  ALLOCATE(pool, instructions, order.count);
  ALLOCATE(&scratch, last_use, graph_size(graph));
  ALLOCATE(&scratch, spare, order.count);
  for (int i = 0; i < order.count; i++) {
    const ExprNode node = graph_node(graph, order.items[i]);
    if (slots[order.items[i]] != NO_SLOT) continue;
    for (int k = 0; k < operation_operands((Operation)node.kind); k++)
      last_use[node.operand[k]] = i;
  }
  for (int i = 0; i < outputs.count; i++) last_use[outputs.items[i]] = INT_MAX;

  const int first_temporary = program->slot_count;
  for (int i = 0; i < order.count; i++) {
    const ExprNode node = graph_node(graph, order.items[i]);
    if (slots[order.items[i]] != NO_SLOT) continue;
    Instruction *instruction = &instructions[program->instruction_count++];
    instruction->operation = (Operation)node.kind;
    instruction->result = spare_count ? spare[--spare_count] : program->slot_count++;
    slots[order.items[i]] = instruction->result;
    for (int k = 0; k < operation_operands(instruction->operation); k++) {
      const Expr operand = node.operand[k];
      instruction->operand[k] = slots[operand];
      if (last_use[operand] != i || slots[operand] < first_temporary) continue;
      spare[spare_count++] = slots[operand];
      last_use[operand] = INT_MAX; /* it may be an operand twice */
    }
  }
  program->instructions = instructions;
  return STATUS_OK;
}

Status program_create(Pool *pool, const ExprGraph *graph, ProgramSpec spec, Program *program) {
  SCRATCH(scratch);
  *program = (Program){.input_count = spec.inputs.count,
                       .uniform_count = spec.uniforms.count,
                       .output_count = spec.outputs.count};
  int *slots, *outputs;
  bool *given;
  ALLOCATE(&scratch, slots, graph_size(graph));
  ALLOCATE(&scratch, given, graph_size(graph));
  for (Expr node = 0; node < graph_size(graph); node++) slots[node] = NO_SLOT;
  TRY(place_given(spec.inputs, program, slots, given));
  TRY(place_given(spec.uniforms, program, slots, given));
  const int first_number = program->slot_count;
  ExprList order;
  TRY(graph_walk(&scratch, graph, spec.outputs, given, &order));
  TRY(place_numbers(pool, graph, order, program, slots));
  TRY(place_temporaries(pool, graph, order, spec.outputs, program, slots));

  ALLOCATE(pool, outputs, spec.outputs.count);
  for (int i = 0; i < spec.outputs.count; i++) outputs[i] = slots[spec.outputs.items[i]];
  program->outputs = outputs;
  ALLOCATE(pool, program->work,
           (size_t)(program->slot_count - program->input_count) * PROGRAM_CHUNK);
  for (int i = 0; i < program->number_count; i++)
    fill(program_slot(program, first_number + i), PROGRAM_CHUNK, program->numbers[i]);
  return STATUS_OK;
}

static const double *values_of(const Program *program, int slot, const double *const *inputs,
                               size_t start) {
  return slot < program->input_count ? inputs[slot] + start : program_slot(program, slot);
}

void program_run(const Program *program, size_t count, const double *const *inputs,
                 const double *uniforms, double *const *outputs) {
  for (int i = 0; i < program->uniform_count; i++)
    fill(program_slot(program, program->input_count + i),
         count < PROGRAM_CHUNK ? count : PROGRAM_CHUNK, uniforms[i]);
  for (size_t start = 0; start < count; start += PROGRAM_CHUNK) {
    const size_t size = count - start < PROGRAM_CHUNK ? count - start : PROGRAM_CHUNK;
    for (int i = 0; i < program->instruction_count; i++) {
      const Instruction *instruction = &program->instructions[i];
      const int operand_count = operation_operands(instruction->operation);
      const double *operands[MAX_OPERANDS] = {0};
      for (int k = 0; k < operand_count; k++)
        operands[k] = values_of(program, instruction->operand[k], inputs, start);
      operation_run(instruction->operation, size, operands[0], operands[1], operands[2],
                    program_slot(program, instruction->result));
    }
    for (int i = 0; i < program->output_count; i++)
      memmove(outputs[i] + start, values_of(program, program->outputs[i], inputs, start),
              size * sizeof(double));
  }
}
