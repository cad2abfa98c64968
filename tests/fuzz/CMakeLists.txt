# Each fuzz_NAME.c is a libFuzzer program; seeds/NAME holds inputs for it to start from.
# docs/installing.md shows how to run one.
file(GLOB harnesses CONFIGURE_DEPENDS fuzz_*.c)
foreach(source ${harnesses})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} hjdg_internal)
  target_link_options(${name} PRIVATE -fsanitize=fuzzer)
endforeach()
