# Each fuzz_NAME.c is a libFuzzer program; seeds/NAME holds inputs for it to start from.
#   CC=clang cmake -S . -B build-fuzz -DHJDG_FUZZ=ON && cmake --build build-fuzz --target fuzz_case
#   mkdir corpus && build-fuzz/tests/fuzz/fuzz_case -max_total_time=600 corpus tests/fuzz/seeds/case
file(GLOB harnesses CONFIGURE_DEPENDS fuzz_*.c)
foreach(source ${harnesses})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} hjdg_internal)
  target_link_options(${name} PRIVATE -fsanitize=fuzzer)
endforeach()
