# Adds to hjdg_internal the kernel's source as text, and the kernels that need no compiler.

function(embed name)
  set(output ${CMAKE_CURRENT_BINARY_DIR}/${name}.c)
  string(REPLACE ";" "," files "${ARGN}")
  add_custom_command(OUTPUT ${output} DEPENDS ${ARGN} kernel/embed.cmake VERBATIM
    COMMAND ${CMAKE_COMMAND} -DNAME=${name} -DFILES=${files} -DOUTPUT=${output} -P kernel/embed.cmake
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  target_sources(hjdg_internal PRIVATE ${output})
endfunction()

# Each header after those that it includes.
embed(kernel_preamble base/types.h element/tables.h lattice/lattice_tables.h kernel/job.h
      kernel/check.h kernel/simd/vector.h kernel/simd/operations.h)
set(body algebra hamiltonian cell face measure roe ldg grazing wall diffusion sensor viscosity prefetch
         monotone ldg_monotone records hu_shu cheng_shu quadratic other_schemes second_order
         lattice_block upwind_rate godunov_rate safeguard pace sweep compiled)
list(TRANSFORM body REPLACE ".+" "kernel/simd/\\0.h")
embed(kernel_body ${body})

set(instruction_sets plain)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND instruction_sets avx2 avx512)
endif()
set(flags_avx2 "-mavx2 -mfma")
set(flags_avx512 "-mavx512f -mavx512dq -mfma")

function(prebuild name set)
  add_library(${name} OBJECT kernel/simd/interpreted.c)
  separate_arguments(flags UNIX_COMMAND "${flags_${set}}")
  # With sizes known only at run time, GCC cannot see that the leading part of an array is set.
  target_compile_options(${name} PRIVATE ${flags} $<$<C_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
  # One instrumented copy of the kernel is enough, and each is slow to build.
  if(HJDG_SANITIZE AND NOT name STREQUAL hjdg_plain)
    target_compile_options(${name} PRIVATE -g0 -fno-sanitize=all)
  endif()
  # No fuzzer runs a kernel.
  if(HJDG_FUZZ)
    target_compile_options(${name} PRIVATE -O0 -g0 -fno-sanitize=all,fuzzer-no-link)
  endif()
  # For clang-tidy one copy is enough too: it checks a file once for each exported command.
  if(NOT name MATCHES "^hjdg_(plain|avx512_2)$")
    set_target_properties(${name} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  endif()
  target_compile_definitions(${name} PRIVATE SET=${set} ${ARGN})
  target_include_directories(${name} PRIVATE .)
  target_link_libraries(${name} PRIVATE PkgConfig::SLEEF)
  target_sources(hjdg_internal PRIVATE $<TARGET_OBJECTS:${name}>)
endfunction()

foreach(set ${instruction_sets})
  prebuild(hjdg_${set} ${set})
  foreach(degree 2 3)
    prebuild(hjdg_${set}_${degree} ${set} TRIANGLE_DEGREE=${degree})
  endforeach()
  set_property(SOURCE kernel/instruction_set.c APPEND PROPERTY COMPILE_DEFINITIONS
               FLAGS_${set}="${flags_${set}}")
endforeach()
set_property(SOURCE kernel/cache.c APPEND PROPERTY COMPILE_DEFINITIONS
             PROCESSOR_FAMILY="${CMAKE_SYSTEM_PROCESSOR}")
