# Built on demand, by model.py.
add_executable(partitions EXCLUDE_FROM_ALL partitions.c)
target_link_libraries(partitions hjdg_internal)

# Built on demand, by speed.py, for the processor that it runs on.
add_executable(roofline EXCLUDE_FROM_ALL roofline.c)
target_compile_options(roofline PRIVATE -march=native)
target_link_libraries(roofline hjdg_internal)
