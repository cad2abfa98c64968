cmake_minimum_required(VERSION 3.18)
project(hjdg VERSION 0.2.0 LANGUAGES C
        DESCRIPTION "Discontinuous Galerkin solver for Hamilton-Jacobi equations")

option(HJDG_CAIRO "Draw pictures with Cairo, if it is found" ON)
option(HJDG_WERROR "Treat compiler warnings as errors" OFF)
option(HJDG_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(HJDG_FUZZ "Build the libFuzzer programs, with the sanitizers; needs Clang" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_FLAGS_RELEASE "-O2")
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# Clang warns if -fno-fast-math finds contraction still on. SHELL: keeps the option's second use.
if(NOT CMAKE_C_COMPILER_ID STREQUAL GNU)
  add_compile_options("SHELL:-ffp-contract=off")
endif()
# Fast math, which some compilers default to, assumes that there is no NaN. Contraction is off so
# that a result does not depend on where the compiler inlined a formula.
add_compile_options(-Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wconversion
                    -Wno-sign-conversion -fno-fast-math -ffp-contract=off -fno-math-errno)
add_link_options(-fno-fast-math)
add_compile_definitions(_GNU_SOURCE)
if(HJDG_WERROR)
  add_compile_options(-Werror)
endif()
if(HJDG_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()
if(HJDG_SANITIZE OR HJDG_FUZZ)
  add_compile_options(-O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

include(src/dependencies.cmake)
add_subdirectory(src)
add_subdirectory(benchmarks)
include(src/package/install.cmake)

include(CTest)
if(BUILD_TESTING)
  add_subdirectory(tests)
endif()
if(HJDG_FUZZ)
  add_subdirectory(tests/fuzz)
endif()
