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
