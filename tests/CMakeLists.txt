# Each system/test_NAME.py is one CTest test, so that CTest can run several at once.
set(HJDG_PYTHON /usr/bin/python3 CACHE FILEPATH "A Python with pytest, VTK, meshio and h5py")
file(GLOB system_tests CONFIGURE_DEPENDS system/test_*.py)
foreach(source ${system_tests})
  get_filename_component(name ${source} NAME_WE)
  add_test(NAME ${name}.py COMMAND ${HJDG_PYTHON} -B -m pytest -q -rs -p no:cacheprovider ${source})
  set_tests_properties(${name}.py PROPERTIES LABELS system
    SKIP_REGULAR_EXPRESSION "\n[0-9]+ skipped in"
    ENVIRONMENT "HJDG=${PROJECT_BINARY_DIR}/hjdg;HJDG_CACHE=${CMAKE_CURRENT_BINARY_DIR}/kernels")
endforeach()

# The slowest start first, so that no core is left idle at the end.
set_tests_properties(test_install.py test_published.py test_viscosity_solution.py test_resume.py
                     test_other_schemes.py test_band.py test_slurm.py PROPERTIES COST 100)

pkg_check_modules(CMOCKA IMPORTED_TARGET cmocka)
if(NOT CMOCKA_FOUND)
  message(STATUS "cmocka not found: the unit tests are not built")
  return()
endif()

# Open MPI on one machine, for any user and with more ranks than cores.
set(open_mpi OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_pml=ob1
  OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_mpi_yield_when_idle=1
  OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_hwloc_base_binding_policy=none)

# Each test has its own session folder of Open MPI: jobs that share one remove it under each other.
function(add_unit_test name)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES LABELS unit TIMEOUT 300 ENVIRONMENT
    "${open_mpi};OMPI_MCA_orte_tmpdir_base=${CMAKE_CURRENT_BINARY_DIR}/open-mpi/${name}")
endfunction()

# A failed assertion aborts, so that no rank waits.
function(add_test_on_ranks program ranks)
  add_unit_test(${program}_on_${ranks}
                ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} $<TARGET_FILE:${program}>)
  set_property(TEST ${program}_on_${ranks} APPEND PROPERTY ENVIRONMENT CMOCKA_TEST_ABORT=1)
endfunction()

# Each unit/test_NAME.c is a program, built by the target `checks` and run by CTest.
add_custom_target(checks)
file(GLOB unit_tests CONFIGURE_DEPENDS unit/test_*.c)
foreach(source ${unit_tests})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} EXCLUDE_FROM_ALL ${source})
  target_link_libraries(${name} hjdg_internal PkgConfig::CMOCKA)
  target_compile_definitions(${name} PRIVATE SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  add_dependencies(checks ${name})
  add_unit_test(${name} ${name})
endforeach()

foreach(ranks 1 3 7)
  add_test_on_ranks(test_domain ${ranks})
endforeach()
add_test_on_ranks(test_fields 3)
add_test_on_ranks(test_forest 5)
add_test_on_ranks(test_parallel_file 5)
add_test_on_ranks(test_every_method 2)
add_test_on_ranks(test_rebuild 3)
set_tests_properties(test_rebuild test_rebuild_on_3 PROPERTIES RESOURCE_LOCK rebuild.asc)
# glibc then spoils freed memory, which shows any use of an old mesh, and caches none.
set_property(TEST test_rebuild test_rebuild_on_3 APPEND PROPERTY
  ENVIRONMENT GLIBC_TUNABLES=glibc.malloc.tcache_count=0:glibc.malloc.perturb=165)
