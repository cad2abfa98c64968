# Built on demand, by model.py.
add_executable(partitions EXCLUDE_FROM_ALL partitions.c)
target_link_libraries(partitions hjdg_internal)
