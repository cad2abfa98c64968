#include "input_checks.h"

#include "case/code_table.h"

#include <math.h>

static void tables_are_read_as_people_save_them(void **state) {
  static const char *const files[] = {
      "code,value\n1,0.5\n-2,3\n",
      "1 0.5\n-2 3\n1 0.5",
      "Rates of 2024\r\n\r\nVALUE;speed\r\n-2;3\r\n1;0,5\r\n;\r\n",
      "# rate\tcode\n0.5\t1\n3\t-2 # rock\n",
      "name,Code,load,rate (m/min)\n\"short,\ngrass\",1,7,0.5\nrock,-2,8,3\n",
      "fuel,kind,ros,remark\n1,grass,0.5,\n-2,rock,3,bare\n"};
  (void)state;
  SCRATCH(pool);
  CodeTable table;
  for (int i = 0; i < COUNT_OF(files); i++) {
    assert_ok(code_table_parse(&pool, files[i], bytes_of(files[i]), NULL, &table));
    assert_true(code_table_value(&table, 1) == 0.5 && code_table_value(&table, -2) == 3);
    assert_true(isnan(code_table_value(&table, 0)));
  }
  assert_ok(
      code_table_parse(&pool, "f", bytes_of("n,dry,wet\n1,2,3\ndefault,4,5\n"), "Wet", &table));
  assert_true(code_table_value(&table, 1) == 3 && code_table_value(&table, 9) == 5);
}

static void doubtful_tables_are_refused(void **state) {
  static const char *const cases[][2] = {
      {"code,value\n", "expected a code and its value"},
      {"code,value\n1,\n2,3\n", "f:2: expected a code"},
      {"name,code,rate\ngrass,1,NaN\nbrush,2,5\n", "the row is 'grass,1,NaN'"},
      {"code,value\n1,2\n3,\n", "f:3: the value is ''"},
      {"1,2\n3,4 m/s\n", "f:2: the value is '4 m/s'"},
      {"0.5,1\n", "f:1: the code is '0.5'"},
      {"1,2\n1,3\n", "the code 1 has the values"},
      {"code,value\n1,0,5\n", "f:2: cannot tell"},
      {"code,value\n1,2\n2,0,5\n", "f:3: has 3 columns"},
      {"code,dry,wet\n1,2,3\n", "f:2: cannot tell"},
      {"code,rate (dry),rate (wet)\n1,2,3\n", "cannot tell"},
      {"1;1,250\n", "f:1: the comma in '1,250'"}};
  (void)state;
  SCRATCH(pool);
  CodeTable table;
  for (int i = 0; i < COUNT_OF(cases); i++)
    assert_refused(code_table_parse(&pool, "f", bytes_of(cases[i][0]), NULL, &table), cases[i][1]);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(tables_are_read_as_people_save_them),
                                     cmocka_unit_test(doubtful_tables_are_refused)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
