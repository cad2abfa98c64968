/* Input that is far too large or deep, under caps on memory, stack and processor time. */
#include "input_checks.h"

#include "case/case.h"
#include "case/points.h"
#include "case/raster.h"

#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

#define START "mesh: a.msh\ninitial: x\nend_time: 1\n"

#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define SANITIZED
#endif
#elif defined(__SANITIZE_ADDRESS__)
#define SANITIZED
#endif

static void cap(int resource, rlim_t value) {
  struct rlimit limit;
  assert_int_equal(getrlimit(resource, &limit), 0);
  limit.rlim_cur = value < limit.rlim_max ? value : limit.rlim_max;
  assert_int_equal(setrlimit(resource, &limit), 0);
}

static int set_caps(void **state) {
  enum { SECONDS = 20, MEGABYTE = 1 << 20, SPARE_MEGABYTES = 128 };
  (void)state;
  cap(RLIMIT_CPU, SECONDS);
  cap(RLIMIT_STACK, MEGABYTE);
#ifndef SANITIZED /* the sanitizer reserves terabytes */
  char pages[64] = "";
  FILE *stream = fopen("/proc/self/statm", "r");
  if (!stream) return -1;
  const bool known = fgets(pages, sizeof pages, stream);
  fclose(stream);
  if (!known) return -1;
  cap(RLIMIT_AS, strtoul(pages, NULL, 10) * getpagesize() + (rlim_t)SPARE_MEGABYTES * MEGABYTE);
#endif
  return 0;
}

/* `head`, `count` times `piece` with each @ as its number and each $ as the next, and `tail`. */
static Bytes repeated(Pool *pool, const char *head, const char *piece, int count,
                      const char *tail) {
  Bytes text;
  FILE *stream = open_memstream(&text.data, &text.size);
  fputs(head, stream);
  for (int i = 0; i < count; i++)
    for (const char *next = piece; *next; next++) {
      if (*next == '@' || *next == '$')
        fprintf(stream, "%d", i + (*next == '$'));
      else
        fputc(*next, stream);
    }
  fputs(tail, stream);
  fclose(stream);
  assert_ok(pool_defer(pool, free, text.data));
  return text;
}

static Status parse(Pool *pool, Bytes text, Case *problem) {
  return case_parse(pool, (CaseSource){"case.yaml", "/", text.data, text.size, .setting_count = 0},
                    problem);
}

static void cases_past_a_limit_are_refused(void **state) {
  static const struct {
    const char *head, *piece;
    int count;
    const char *tail, *message;
  } cases[] = {
      {START "hamiltonian: ", "(", 100000, "", "limit of 200"},
      {START "hamiltonian: ", "-", 100000, "x", "limit of 200"},
      {START "hamiltonian: ", "x^", 100000, "x", "limit of 200"},
      {START "hamiltonian: ", "sin(", 100000, "", "limit of 200"},
      {START "hamiltonian: ", "x*@+", 60000, "x", "limit of 100000 operations"},
      {START "hamiltonian: ", "[", 100000, "", "limit of 16"},
      {START "hamiltonian: ", "{a: ", 100000, "", "limit of 16"},
      {START "periodic: [", "a,", 100000, "]", "limit of 10000 values"},
      {START, "# remark\n", 200000, "", "limit of 1 MB"},
      {START "fields:\n", "  f@: {distance: a}\n", 55, "", "limit of 54 fields"},
      {"a0: &a0 x\n", "a$: &a$ [*a@, *a@, *a@, *a@, *a@, *a@]\n", 14, "", "limit of 10000 values"},
      {"a: &a ", "x", 900000, "\nb: [*a, *a, *a]", "limit on the size"},
      {"a: &a [*a]", "", 0, "", "names no finished value"},
      {START "define:\n", "  a@: a$\n", 9000, "  a9000: a0\n", "defined in terms of itself"}};
  (void)state;
  for (int i = 0; i < COUNT_OF(cases); i++) {
    SCRATCH(pool);
    Case problem;
    const Bytes text =
        repeated(&pool, cases[i].head, cases[i].piece, cases[i].count, cases[i].tail);
    assert_refused(parse(&pool, text, &problem), cases[i].message);
  }
}

/* Written out, the hamiltonian would have 2^5000 terms. */
static void a_deep_chain_of_definitions_stays_small(void **state) {
  (void)state;
  SCRATCH(pool);
  const Bytes text = repeated(&pool, START "hamiltonian: a0\ndefine:\n", "  a@: max(a$, a$ - 1)\n",
                              5000, "  a5000: px^2\n");
  Case problem;
  assert_ok(parse(&pool, text, &problem));
  const Expr slope = expr_derivative(problem.graph, problem.hamiltonian, VARIABLE_PX);
  assert_close(evaluate(problem.graph, slope, (Variables){{[VARIABLE_PX] = 3}}), 6, 0, "slope");
}

static void a_derivative_past_the_limit_fails_cleanly(void **state) {
  (void)state;
  SCRATCH(pool);
  ExprGraph *graph = new_graph(&pool);
  const Expr sum = parsed(graph, repeated(&pool, "", "sin(px*$)+", 20000, "0").data);
  const Expr slope = expr_derivative(graph, sum, VARIABLE_PX);
  Program program;
  assert_refused(program_create(&pool, graph, (ProgramSpec){.outputs = {1, &slope}}, &program),
                 "limit of 100000 operations");
}

static void data_files_cannot_claim_memory_or_time(void **state) {
  (void)state;
  SCRATCH(pool);
  Raster raster;
  const char *boast = "ncols 2e9\nnrows 2e9\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2\n";
  assert_refused(raster_parse(&pool, "f", bytes_of(boast), &raster), "there are 2 values");
  PointList list;
  assert_refused(points_parse(&pool, "f", repeated(&pool, "", "# x y\n", 200000, ""), 2, &list),
                 "holds no points");
  assert_refused(points_parse(&pool, "f", repeated(&pool, "", "1,", 1000000, ""), 2, &list),
                 "cannot tell which");
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(cases_past_a_limit_are_refused),
                                     cmocka_unit_test(a_deep_chain_of_definitions_stays_small),
                                     cmocka_unit_test(a_derivative_past_the_limit_fails_cleanly),
                                     cmocka_unit_test(data_files_cannot_claim_memory_or_time)};
  return cmocka_run_group_tests(tests, set_caps, NULL);
}
