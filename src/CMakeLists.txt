# The layers, lowest first. A layer includes only itself and those before it.
set(layers base expr case gis mesh parallel forest element lattice kernel space adapt scheme implicit operator stepper edit output front arrival plot solver)
list(TRANSFORM layers APPEND "/*.c" OUTPUT_VARIABLE patterns)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${patterns})
list(FILTER sources EXCLUDE REGEX "/kernel/simd/[^/]*$") # kernel/kernel.cmake builds these
if(NOT HJDG_CAIRO OR NOT CAIRO_FOUND)
  list(FILTER sources EXCLUDE REGEX "/plot/[^/]*$")
  list(APPEND sources plot/without_cairo.c)
endif()

# Every internal function, for the library and the unit tests to link against.
add_library(hjdg_internal STATIC ${sources})
target_include_directories(hjdg_internal PUBLIC . ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(hjdg_internal PUBLIC hjdg_dependencies)
include(kernel/kernel.cmake)

file(GLOB march_sources arrival/march/*.c)
# Lets the loops of the formula evaluator, the search for the front and the march vectorise.
# Neither flag changes a result.
set_source_files_properties(expr/operation.c adapt/traces.c front/arrival.c arrival/newton_step.c
  ${march_sources}
  PROPERTIES COMPILE_OPTIONS "-O3;-fno-trapping-math")

set_source_files_properties(solver/session.c PROPERTIES
  COMPILE_DEFINITIONS HJDG_VERSION="${PROJECT_VERSION}")

# The public library, which exports only what hjdg.h declares.
add_library(hjdg SHARED ${PROJECT_SOURCE_DIR}/include/hjdg.h)
add_library(hjdg::hjdg ALIAS hjdg)
set_target_properties(hjdg PROPERTIES LINKER_LANGUAGE C VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR} PUBLIC_HEADER ${PROJECT_SOURCE_DIR}/include/hjdg.h)
target_include_directories(hjdg INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(hjdg PUBLIC MPI::MPI_C
  PRIVATE -Wl,--whole-archive hjdg_internal -Wl,--no-whole-archive)
target_link_options(hjdg PRIVATE "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/package/exports.map")

file(GLOB program_sources CONFIGURE_DEPENDS cli/*.c)
add_executable(hjdg_program ${program_sources})
set_target_properties(hjdg_program PROPERTIES OUTPUT_NAME hjdg
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_include_directories(hjdg_program PRIVATE .)
target_link_libraries(hjdg_program PRIVATE hjdg m)
