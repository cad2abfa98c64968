#include "kernel/instruction_set.h"

#include <stdlib.h>
#include <string.h>

extern const Prebuilt prebuilt_avx512, prebuilt_avx2, prebuilt_plain;

/* Widest first. The build supplies the flags, with which it also made the prebuilt kernels. */
static const InstructionSet SETS[] = {
#ifdef __x86_64__
    {"avx512", FLAGS_avx512, &prebuilt_avx512},
    {"avx2", FLAGS_avx2, &prebuilt_avx2},
#endif
    {"plain", "", &prebuilt_plain}};

static int widest_lanes(void) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")) return 8;
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return 4;
#endif
  return 2;
}

Status instruction_set_choose(const InstructionSet **chosen) {
  const char *wanted = getenv("HJDG_SIMD");
  for (*chosen = SETS; *chosen < SETS + COUNT_OF(SETS); ++*chosen)
    if ((*chosen)->prebuilt->lanes <= widest_lanes() &&
        (!wanted || !*wanted || strcmp(wanted, (*chosen)->name) == 0))
      return STATUS_OK;
  FAIL(STATUS_INPUT,
       "HJDG_SIMD=%s: this processor has no such instruction set; unset it, or choose among "
       "avx512, avx2 and plain",
       wanted);
}

const char *instruction_set_name(int lanes) {
  const InstructionSet *set = SETS;
  while (set + 1 < SETS + COUNT_OF(SETS) && set->prebuilt->lanes != lanes) set++;
  return set->name;
}
