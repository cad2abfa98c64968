/* The keys of a case file, and the rules that join several of them. */
#include "case/case.h"

#include "base/text.h"
#include "case/combinations.h"
#include "case/keys.h"
#include "case/setting.h"
#include "case/yaml.h"
#include "expr/algebra.h"

#include <stdio.h>

static const Choice STABILISERS[] = {{"auto", STABILISER_AUTO},
                                     {"none", STABILISER_NONE},
                                     {"minmod", STABILISER_MINMOD},
                                     {"moment", STABILISER_MOMENT},
                                     {0}};
static const Choice FLUXES[] = {{"local-lf", FLUX_LOCAL_LF},
                                {"local-lax-friedrichs", FLUX_LOCAL_LF},
                                {"llf", FLUX_LOCAL_LF},
                                {"global-lf", FLUX_GLOBAL_LF},
                                {"global-lax-friedrichs", FLUX_GLOBAL_LF},
                                {"lax-friedrichs", FLUX_GLOBAL_LF},
                                {"lf", FLUX_GLOBAL_LF},
                                {"godunov", FLUX_GODUNOV},
                                {"engquist-osher", FLUX_ENGQUIST_OSHER},
                                {0}};
static const Choice STEADY_SOLVERS[] = {
    {"newton", STEADY_NEWTON}, {"splitting", STEADY_SPLITTING}, {0}};
static const Choice SOLVES[] = {
    {"evolution", SOLVE_EVOLUTION}, {"steady", SOLVE_STEADY}, {"arrival", SOLVE_ARRIVAL}, {0}};
static const Choice REINITIALISATIONS[] = {{"false", REINITIALISE_NEVER},
                                           {"none", REINITIALISE_NEVER},
                                           {"never", REINITIALISE_NEVER},
                                           {"start", REINITIALISE_AT_START},
                                           {"true", REINITIALISE_ALWAYS},
                                           {"always", REINITIALISE_ALWAYS},
                                           {0}};
static const Choice LOCAL_STEPS[] = {
    {"auto", LOCAL_STEPS_AUTO}, {"true", LOCAL_STEPS_ALWAYS}, {"false", LOCAL_STEPS_NEVER}, {0}};
static const Choice BASES[] = {{"P", false}, {"Q", true}, {0}};

static Status read_basis(CaseReader *reader, const Key *key, Value *value, void *target) {
  int tensor;
  TRY(read_choice(reader, key, value, &tensor));
  *(bool *)target = tensor;
  return STATUS_OK;
}

static Status read_local_steps(CaseReader *reader, const Key *key, Value *value, void *target) {
  bool wanted;
  if (!value_is_flag(value, &wanted)) return read_choice(reader, key, value, target);
  *(LocalSteps *)target = wanted ? LOCAL_STEPS_ALWAYS : LOCAL_STEPS_NEVER;
  return STATUS_OK;
}

static Status read_hamiltonian(CaseReader *reader, const Key *key, Value *value, void *target) {
  Expr *formula = target;
  TRY(read_formula(reader, key, value, formula));
  *formula = expr_extend_to_zero_gradient(reader->problem->graph, *formula);
  if (*formula == EXPR_NONE)
    REFUSE(reader->document, value, "the formula is too large; shorten it");
  return STATUS_OK;
}

static Status read_scheme(CaseReader *reader, const Key *key, Value *value, void *target) {
  if (value->origin == FROM_DEFAULT && case_is_second_order(reader->problem))
    TRY(document_assign(reader->document, value, "ldg"));
  return read_word(reader, key, value, target);
}

static Status read_band(CaseReader *reader, const Key *key, Value *value, void *target) {
  Case *problem = target;
  problem->narrow_band = true;
  if (value_is_flag(value, &problem->narrow_band)) return STATUS_OK;
  return read_number(reader, key, value, &problem->band_width);
}

/* `steady: true` is another way to write `solve: steady`. */
static Status read_solve(CaseReader *reader, const Key *key, Value *value, void *target) {
  Case *problem = target;
  Value *steady = value_given(value->parent, "steady");
  bool flag = false;
  if (steady) TRY(read_flag(reader, key, steady, &flag));
  const bool overridden = steady && steady->origin == FROM_SETTING && value->origin == FROM_FILE;
  TRY(read_choice(reader, key, value, &problem->solve));
  if (flag && problem->solve != SOLVE_STEADY && steady->origin == value->origin)
    REFUSE(reader->document, steady, "contradicts 'solve: %s'; remove one of them", value->text);
  if (flag ? overridden || value->origin == FROM_DEFAULT
           : overridden && problem->solve == SOLVE_STEADY) {
    problem->solve = flag ? SOLVE_STEADY : SOLVE_EVOLUTION;
    TRY(document_assign(reader->document, value, flag ? "steady" : "evolution"));
  }
  problem->steady = problem->solve == SOLVE_STEADY;
  /* The stored case says it once. */
  value_find(value->parent, "steady")->kind = VALUE_NULL;
  return STATUS_OK;
}

static Status read_reinitialise(CaseReader *reader, const Key *key, Value *value, void *target) {
  bool always;
  if (!value_is_flag(value, &always)) return read_choice(reader, key, value, target);
  *(Reinitialise *)target = always ? REINITIALISE_ALWAYS : REINITIALISE_NEVER;
  return STATUS_OK;
}

static Status read_stop_point(CaseReader *reader, const Key *key, Value *value, void *target) {
  CaseStop *stop = target;
  stop->at_point = true;
  return read_point(reader, key, value, &stop->point);
}

static Status read_checkpoint(CaseReader *reader, const Key *key, Value *value, void *target) {
  CaseCheckpoint *checkpoint = target;
  checkpoint->enabled = true;
  if (value_is_flag(value, &checkpoint->enabled)) {
    if (!checkpoint->enabled) return STATUS_OK;
    value->kind = VALUE_MAPPING;
  }
  return read_mapping(reader, key, value, target);
}

/* An adapted mesh spends few cells on kinks, so the smooth parts decide which degree is quickest.
 */
static Status read_degree(CaseReader *reader, const Key *key, Value *value, void *target) {
  if (value->origin == FROM_DEFAULT && value_given(&reader->document->root, "adapt"))
    TRY(document_assign(reader->document, value, "3"));
  return read_int(reader, key, value, target);
}

static Status read_adapt(CaseReader *reader, const Key *key, Value *value, void *target) {
  TRY(value_expect(reader, value, VALUE_MAPPING, "a mapping such as {tolerance: 1e-5}"));
  TRY(read_mapping(reader, key, value, target));
  if (((CaseAdapt *)target)->tolerance > 0) return STATUS_OK;
  REFUSE(reader->document, value, "needs the mean error to aim at; add 'tolerance: 1e-5' under it");
}

#define AT(member) .offset = offsetof(CaseOutput, member)
static const Key OUTPUT_KEYS[] = {
    {"every", read_automatic, AT(every), "none", NOT_NEGATIVE},
    {"history_steps", read_count, AT(history_steps), "100", .low = 1, .high = 1e15},
    {"solution", read_flag, AT(solution), "true"},
    {"probes", read_path, AT(probes)},
    {"arrival", read_flag, AT(arrival), "false"},
    {"front", read_flag, AT(front), "false"},
    {"gradient", read_flag, AT(gradient), "false"},
    {"paths", read_path, AT(paths)},
    {"grid", read_grid, AT(grid), .keys = GRID_KEYS},
    {0}};
#undef AT

static const Key CHECKPOINT_KEYS[] = {
    {"every_seconds", read_automatic, offsetof(CaseCheckpoint, every_seconds), "600", NOT_NEGATIVE},
    {"wall_limit", read_duration, offsetof(CaseCheckpoint, wall_limit), .fallback = "none"},
    {0}};

#define AT(member) .offset = offsetof(CaseAdapt, member)
static const Key ADAPT_KEYS[] = {
    {"tolerance", read_number, AT(tolerance), POSITIVE},
    {"max_levels", read_int, AT(max_levels), "10", .low = 0, .high = 26},
    {"max_cells", read_automatic, AT(max_cells), "auto", POSITIVE},
    {0}};
#undef AT

static const Key STOP_KEYS[] = {
    {.name = "at", read_stop_point},
    {"vanished", read_flag, offsetof(CaseStop, when_vanished), .fallback = "false"},
    {0}};

#define AT(member) .offset = offsetof(Case, member)
static const Key CASE_KEYS[] = {
    {.name = "define"}, /* read_names has read it */
    {.name = "mesh", read_mesh, .keys = BOX_KEYS},
    {"crs", read_crs, .fallback = "auto"},
    {"refine", read_int, AT(refine), "0", .low = 0, .high = 30},
    {.name = "periodic", read_periodic},
    {.name = "fields", read_fields},
    {"hamiltonian", read_hamiltonian, AT(hamiltonian), .variables = UINT64_MAX},
    {"initial", read_formula, AT(initial), OF_PLACE_AND_TIME},
    {.name = "sources", read_sources},
    {"reinitialise", read_reinitialise, AT(reinitialise), "false", .choices = REINITIALISATIONS},
    {"exact", read_formula, AT(exact), OF_PLACE_AND_TIME},
    {"error_region", read_formula, AT(error_region), OF_PLACE_AND_TIME},
    {"error_points", read_int, AT(error_points), "0", .low = 0, .high = 16},
    {"obstacle", read_formula, AT(obstacle), OF_PLACE_AND_TIME},
    {"target", read_formula, AT(target), OF_PLACE_AND_TIME},
    {"boundary", read_boundary, .fallback = "{default: outflow}"},
    {"scheme", read_scheme, AT(scheme), "roe"},
    {"degree", read_degree, AT(degree), "2", .low = 0, .high = 6},
    {"basis", read_basis, AT(tensor_basis), "P", .choices = BASES},
    {"stabiliser", read_choice, AT(stabiliser), "auto", .choices = STABILISERS},
    {"flux", read_choice, AT(flux), "local-lf", .choices = FLUXES},
    {"penalty", read_number, AT(penalty), "0.25", NOT_NEGATIVE},
    {"tvb", read_number, AT(tvb), "0", NOT_NEGATIVE},
    {"moment", read_automatic, AT(moment), "auto", ANY_NUMBER},
    {"modified_projection", read_flag, AT(modified_projection), "false"},
    {"steady", .fallback = "false"}, /* read_solve reads it */
    {"solve", read_solve, .fallback = "evolution", .choices = SOLVES},
    {"steady_solver", read_choice, AT(steady_solver), "newton", .choices = STEADY_SOLVERS},
    {"end_time", read_number, AT(end_time), NOT_NEGATIVE},
    {"time_method", read_word, AT(time_method), "auto"},
    {"cfl", read_number, AT(cfl), "1", POSITIVE},
    {"time_step", read_automatic, AT(time_step), "auto", POSITIVE},
    {"local_steps", read_local_steps, AT(local_steps), "auto", .choices = LOCAL_STEPS},
    {"narrow_band", read_band, .fallback = "false", POSITIVE},
    {"adapt", read_adapt, AT(adapt), .keys = ADAPT_KEYS},
    {"stop", read_mapping, AT(stop), "{}", .keys = STOP_KEYS},
    {"output", read_mapping, AT(output), "{}", .keys = OUTPUT_KEYS},
    {"checkpoint", read_checkpoint, AT(checkpoint), "{}", .keys = CHECKPOINT_KEYS},
    {0}};
#undef AT

static Status require(Document *document, const char *key, const char *example) {
  if (value_given(&document->root, key)) return STATUS_OK;
  FAIL(STATUS_INPUT, "%s: the key '%s' is missing or empty; add a line such as '%s: %s'",
       document->name, key, key, example);
}

/* If so, the scheme is set up for the times until `end_time`. */
static bool depends_on_time(const Case *problem) {
  const Expr formulas[] = {problem->hamiltonian, problem->obstacle, problem->target};
  VariableSet used = 0;
  for (int i = 0; i < COUNT_OF(formulas) + problem->boundary_count; i++) {
    const Expr formula =
        i < COUNT_OF(formulas) ? formulas[i] : problem->boundaries[i - COUNT_OF(formulas)].value;
    if (formula != EXPR_NONE) used |= expr_variables(problem->graph, formula);
  }
  return used & USES(VARIABLE_T);
}

static Status check_required(const Case *problem, bool open_ended) {
  Document *document = problem->document;
  TRY(require(document, "hamiltonian", "sqrt(px^2 + py^2)"));
  if (!problem->steady) {
    if (!problem->source_count && problem->target == EXPR_NONE)
      TRY(require(document, "initial", "hypot(x, y) - 0.2"));
    const bool endless =
        problem->solve == SOLVE_ARRIVAL || (open_ended && !depends_on_time(problem));
    return endless ? STATUS_OK : require(document, "end_time", "1");
  }
  const Value *end_time = value_given(&document->root, "end_time");
  if (end_time) REFUSE(document, end_time, "a steady problem has no end time; remove the key");
  return STATUS_OK;
}

static Status start_within_target(Case *problem) {
  if (problem->target == EXPR_NONE) return STATUS_OK;
  problem->initial = problem->initial == EXPR_NONE ? problem->target
                                                   : expr_binary(problem->graph, OPERATION_MIN,
                                                                 problem->initial, problem->target);
  return problem->initial == EXPR_NONE ? STATUS_INPUT : STATUS_OK;
}

static Status load_document(Pool *pool, CaseSource source, Document **loaded) {
  SCRATCH(scratch);
  if (source.size > DOCUMENT_SIZE_LIMIT)
    FAIL(STATUS_INPUT, "%s: larger than the limit of %d MB for a case file; check the path",
         source.name, DOCUMENT_SIZE_LIMIT >> 20);
  ALLOCATE(pool, *loaded, 1);
  Document *document = *loaded;
  char *name, *text;
  TRY(pool_format(pool, &name, "%s", source.name));
  *document = (Document){.pool = pool, .name = name};
  TRY(text_decode(&scratch, name, source.bytes, source.size, &text));
  TRY(document_read(document, text, &document->root));
  if (document->root.kind == VALUE_NULL) document->root.kind = VALUE_MAPPING;
  if (document->root.kind != VALUE_MAPPING)
    FAIL(STATUS_INPUT,
         "%s: not a case file; expected lines such as 'mesh: FILE', with a space after the colon",
         name);
  for (int i = 0; i < source.setting_count; i++) TRY(document_set(document, source.settings[i]));
  return STATUS_OK;
}

Status case_parse(Pool *pool, CaseSource source, Case *problem) {
  *problem = (Case){.hamiltonian = EXPR_NONE,
                    .initial = EXPR_NONE,
                    .exact = EXPR_NONE,
                    .obstacle = EXPR_NONE,
                    .target = EXPR_NONE,
                    .error_region = EXPR_NONE,
                    .moment = NAN};
  ALLOCATE(pool, problem->inputs, 1);
  *problem->inputs = (InputContext){.array_count = source.array_count, .arrays = source.arrays};
  TRY(load_document(pool, source, &problem->document));
  TRY(expr_graph_create(pool, &problem->graph));
  Document *document = problem->document;
  CaseReader reader = {.pool = pool,
                       .document = document,
                       .problem = problem,
                       .scope.graph = problem->graph,
                       .folder = source.folder ? source.folder : "."};
  TRY(admit_keys(&reader, CASE_KEYS, &document->root));
  TRY(require(document, "mesh", "{box: [0, 1, 0, 1], cells: [64, 64]}"));
  TRY(read_names(&reader));
  TRY(read_mapping(&reader, &(Key){.keys = CASE_KEYS}, &document->root, problem));
  report_idle_settings(&reader);
  problem->has_end_time = value_given(&document->root, "end_time");
  problem->output.arrival |= problem->solve == SOLVE_ARRIVAL || problem->output.paths;
  TRY(check_required(problem, source.open_ended));
  TRY(start_within_target(problem));
  return check_combinations(problem);
}

const char *case_place(const Case *problem, const char *key) {
  Document *document = problem->document;
  const Value *value = document_descend(document, &key);
  const size_t length = strlen(document_place(document, value));
  if (*key)
    snprintf(document->place + length, sizeof document->place - length, "%s%s",
             value->parent ? "." : ": ", key);
  return document->place;
}

bool case_is_second_order(const Case *problem) {
  return expr_variables(problem->graph, problem->hamiltonian) & USES_HESSIAN;
}

bool case_is_trapezoidal(const Case *problem) {
  return strcmp(problem->time_method, "trapezoidal") == 0;
}

Status case_emit(Pool *pool, const Case *problem, char **yaml) {
  return document_write(pool, problem->document, yaml);
}
