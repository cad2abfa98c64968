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

pkg_check_modules(CMOCKA IMPORTED_TARGET cmocka)
if(NOT CMOCKA_FOUND)
  message(STATUS "cmocka not found: the unit tests are not built")
  return()
endif()

# Each unit/test_NAME.c is a program, built by the target `checks` and run by CTest.
add_custom_target(checks)
file(GLOB unit_tests CONFIGURE_DEPENDS unit/test_*.c)
foreach(source ${unit_tests})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} EXCLUDE_FROM_ALL ${source})
  target_link_libraries(${name} hjdg_internal PkgConfig::CMOCKA)
  target_compile_definitions(${name} PRIVATE SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  add_dependencies(checks ${name})
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES LABELS unit)
endforeach()

# Distribution is also tested on several ranks. A failed assertion aborts, so that no rank waits.
set(mpi_test_environment
  CMOCKA_TEST_ABORT=1 OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_pml=ob1
  OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_mpi_yield_when_idle=1
  OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_hwloc_base_binding_policy=none)
foreach(ranks 1 3 7)
  add_test(NAME test_domain_on_${ranks}
           COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} $<TARGET_FILE:test_domain>)
  set_tests_properties(test_domain_on_${ranks} PROPERTIES
                       LABELS unit TIMEOUT 300 ENVIRONMENT "${mpi_test_environment}")
endforeach()
add_test(NAME test_fields_on_3
         COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 3 $<TARGET_FILE:test_fields>)
set_tests_properties(test_fields_on_3 PROPERTIES
                     LABELS unit TIMEOUT 300 ENVIRONMENT "${mpi_test_environment}")
