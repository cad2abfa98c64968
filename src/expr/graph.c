#include "expr/graph.h"

#include "base/hash.h"
#include "expr/operation.h"

struct ExprGraph {
  Pool *pool;
  ExprNode *nodes;
  int count, capacity;
  Expr *table; /* open addressing over 2 * capacity places */
};

static uint64_t bits_of(double value) {
  uint64_t bits;
  memcpy(&bits, &value, sizeof bits);
  return bits;
}

static bool same_node(const ExprNode *a, const ExprNode *b) {
  return a->kind == b->kind && a->variables == b->variables &&
         bits_of(a->value) == bits_of(b->value) &&
         !memcmp(a->operand, b->operand, sizeof a->operand);
}

/* The entry of the table that holds `node`, or the empty one where it belongs. */
static Expr *entry_for(const ExprGraph *graph, const ExprNode *node) {
  const size_t mask = 2 * (size_t)graph->capacity - 1;
  size_t place = node->hash & mask;
  while (graph->table[place] != EXPR_NONE && !same_node(&graph->nodes[graph->table[place]], node))
    place = (place + 1) & mask;
  return &graph->table[place];
}

static Status grow(ExprGraph *graph) {
  enum { FIRST_CAPACITY = 256 };
  const int capacity = graph->capacity ? 2 * graph->capacity : FIRST_CAPACITY;
  Expr *table;
  ALLOCATE(graph->pool, table, 2 * capacity);
  ExprNode *nodes = pool_resize(graph->pool, graph->nodes, capacity, sizeof *nodes);
  if (!nodes) return STATUS_SYSTEM;
  pool_release(graph->pool, graph->table);
  *graph = (ExprGraph){graph->pool, nodes, graph->count, capacity, table};
  for (int i = 0; i < 2 * capacity; i++) table[i] = EXPR_NONE;
  for (Expr i = 0; i < graph->count; i++) *entry_for(graph, &nodes[i]) = i;
  return STATUS_OK;
}

Status expr_graph_create(Pool *pool, ExprGraph **graph) {
  ALLOCATE(pool, *graph, 1);
  (*graph)->pool = pool;
  return grow(*graph);
}

static Expr intern(ExprGraph *graph, ExprNode node) {
  node.form = hash_word(hash_word(0, (uint64_t)node.kind), node.variables);
  node.hash = hash_word(node.form, bits_of(node.value));
  for (int i = 0; i < MAX_OPERANDS && node.operand[i] != EXPR_NONE; i++) {
    const ExprNode *operand = &graph->nodes[node.operand[i]];
    node.variables |= operand->variables;
    node.form = hash_word(node.form, operand->form);
    node.hash = hash_word(node.hash, operand->hash);
  }
  if (graph->count == graph->capacity && grow(graph) != STATUS_OK) return EXPR_NONE;
  Expr *entry = entry_for(graph, &node);
  if (*entry != EXPR_NONE) return *entry;
  if (graph->count == GRAPH_NODE_LIMIT) {
    status_set_message("the formulas and their derivatives need more than the limit of %d "
                       "operations; simplify them, or give data as a field",
                       GRAPH_NODE_LIMIT);
    return EXPR_NONE;
  }
  graph->nodes[graph->count] = node;
  return *entry = graph->count++;
}

static Expr leaf(ExprGraph *graph, int kind, double value, VariableSet variables) {
  return intern(graph, (ExprNode){.kind = kind,
                                  .operand = {EXPR_NONE, EXPR_NONE, EXPR_NONE},
                                  .value = value,
                                  .variables = variables});
}

Expr expr_number(ExprGraph *graph, double value) {
  return leaf(graph, NODE_NUMBER, value == 0 ? 0 : value, 0); /* there is one zero */
}

Expr expr_variable(ExprGraph *graph, Variable variable) {
  return leaf(graph, NODE_VARIABLE, 0, USES(variable));
}

Expr graph_operation(ExprGraph *graph, Operation operation, Expr a, Expr b, Expr c) {
  ExprNode node = {.kind = (int)operation, .operand = {a, b, c}};
  for (int i = 0; i < MAX_OPERANDS; i++) {
    if (i >= operation_operands(operation))
      node.operand[i] = EXPR_NONE;
    else if (node.operand[i] == EXPR_NONE)
      return EXPR_NONE;
  }
  return intern(graph, node);
}

ExprNode graph_node(const ExprGraph *graph, Expr node) { return graph->nodes[node]; }
int graph_size(const ExprGraph *graph) { return graph->count; }

VariableSet expr_variables(const ExprGraph *graph, Expr formula) {
  return formula == EXPR_NONE ? 0 : graph->nodes[formula].variables;
}

bool expr_is_number(const ExprGraph *graph, Expr formula, double *value) {
  if (formula == EXPR_NONE || graph->nodes[formula].kind != NODE_NUMBER) return false;
  if (value) *value = graph->nodes[formula].value;
  return true;
}

static Expr unlisted_operand(const ExprNode *node, const bool *listed) {
  for (int i = 0; i < MAX_OPERANDS && node->operand[i] != EXPR_NONE; i++)
    if (!listed[node->operand[i]]) return node->operand[i];
  return EXPR_NONE;
}

Status graph_walk(Pool *pool, const ExprGraph *graph, ExprList roots, const bool *stops,
                  ExprList *order) {
  SCRATCH(scratch);
  Expr *items, *stack;
  bool *listed;
  ALLOCATE(pool, items, graph->count);
  ALLOCATE(&scratch, stack, graph->count);
  ALLOCATE(&scratch, listed, graph->count);
  int count = 0;
  for (int root = 0; root < roots.count; root++) {
    if (roots.items[root] == EXPR_NONE) return STATUS_INPUT; /* with its constructor's message */
    int depth = 0;
    if (!listed[roots.items[root]]) stack[depth++] = roots.items[root];
    while (depth) {
      const Expr top = stack[depth - 1];
      const Expr next =
          stops && stops[top] ? EXPR_NONE : unlisted_operand(&graph->nodes[top], listed);
      if (next != EXPR_NONE) {
        stack[depth++] = next;
      } else {
        listed[top] = true;
        items[count++] = stack[--depth];
      }
    }
  }
  *order = (ExprList){count, items};
  return STATUS_OK;
}

Status expr_may_jump(const ExprGraph *graph, ExprList formulas, VariableSet variables,
                     bool *may_jump) {
  static const Operation steps[] = {OPERATION_SIGN, OPERATION_FLOOR, OPERATION_MOD, OPERATION_LESS,
                                    OPERATION_LESS_EQUAL};
  SCRATCH(scratch);
  ExprList order;
  TRY(graph_walk(&scratch, graph, formulas, NULL, &order));
  *may_jump = false;
  for (int i = 0; i < order.count; i++) {
    const ExprNode node = graph_node(graph, order.items[i]);
    for (int j = 0; j < COUNT_OF(steps); j++)
      *may_jump |= node.kind == (int)steps[j] && node.variables & variables;
  }
  return STATUS_OK;
}
