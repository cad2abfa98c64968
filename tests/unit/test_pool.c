#include "base/pool.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

/* Null unless the address sanitizer is linked in. */
// NOLINTNEXTLINE(bugprone-reserved-identifier)
__attribute__((weak)) int __asan_address_is_poisoned(const volatile void *address);

static void the_sanitizer_sees_an_overrun_by_one_byte(void **unused) {
  (void)unused;
  if (!__asan_address_is_poisoned) {
    skip();
    return;
  }
  SCRATCH(pool);
  for (size_t size = 1; size < 200; size++) {
    const char *memory = pool_allocate(&pool, size, 1);
    assert_true(__asan_address_is_poisoned(memory - 1));
    assert_false(__asan_address_is_poisoned(memory));
    assert_false(__asan_address_is_poisoned(memory + size - 1));
    assert_true(__asan_address_is_poisoned(memory + size));
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(the_sanitizer_sees_an_overrun_by_one_byte)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
