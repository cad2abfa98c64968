# Built on demand, by model.py.
add_executable(partitions EXCLUDE_FROM_ALL partitions.c)
target_link_libraries(partitions hjdg_internal)

# Built on demand; its first lines say how to run it.
add_executable(rebuild_cost EXCLUDE_FROM_ALL rebuild_cost.c)
target_link_libraries(rebuild_cost hjdg_internal)

# Built on demand, by speed.py, for the processor that it runs on.
add_executable(roofline EXCLUDE_FROM_ALL roofline.c)
target_compile_options(roofline PRIVATE -march=native)
target_link_libraries(roofline hjdg_internal)

# The programs that hjdg is timed against, with every optimisation that suits them.
function(add_baseline name source)
  add_executable(${name} EXCLUDE_FROM_ALL ${source} ../src/base/clock.c)
  target_include_directories(${name} PRIVATE ../src)
  target_compile_options(${name} PRIVATE -O3 -march=native -ffp-contract=fast -fno-trapping-math
                         -fopenmp-simd ${ARGN})
  # GCC takes a vector that is filled lane by lane for one that is read unset.
  target_compile_options(${name} PRIVATE $<$<C_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
  target_link_libraries(${name} m)
endfunction()
add_baseline(weno5 weno5.c)
add_baseline(plain_roe_2 plain_roe.c -DDEGREE=2)
add_baseline(plain_roe_3 plain_roe.c -DDEGREE=3)
