# The layers, lowest first. A layer includes only itself and those before it.
set(layers base expr case mesh parallel element kernel scheme stepper output solver)
list(TRANSFORM layers APPEND "/*.c" OUTPUT_VARIABLE patterns)
file(GLOB sources CONFIGURE_DEPENDS ${patterns})

# Every internal function, for the library and the unit tests to link against.
add_library(hjdg_internal STATIC ${sources})
target_include_directories(hjdg_internal PUBLIC . ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(hjdg_internal PUBLIC hjdg_dependencies)

# Lets the loops of the formula evaluator vectorise. Neither flag changes a result.
set_source_files_properties(expr/operation.c PROPERTIES COMPILE_OPTIONS "-O3;-fno-trapping-math")
