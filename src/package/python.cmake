# The Python package. It finds the library and the program beside its modules: as links in the build
# folder and in an installed tree, and as copies in a wheel.
set(HJDG_PYTHON_DIR lib/python3/dist-packages CACHE STRING
    "Where the Python package is installed, from the prefix")
file(GLOB modules CONFIGURE_DEPENDS src/python/hjdg/*.py src/python/hjdg/py.typed)
set(library libhjdg.so.${PROJECT_VERSION_MAJOR})

# PYTHONPATH=build/python uses it without installing.
set(built ${PROJECT_BINARY_DIR}/python/hjdg)
file(REMOVE_RECURSE ${built})
file(MAKE_DIRECTORY ${built})
foreach(file ${modules} ${PROJECT_BINARY_DIR}/src/${library} ${PROJECT_BINARY_DIR}/hjdg)
  get_filename_component(name ${file} NAME)
  file(CREATE_LINK ${file} ${built}/${name} SYMBOLIC)
endforeach()

set(package ${HJDG_PYTHON_DIR}/hjdg)
install(FILES ${modules} DESTINATION ${package})
foreach(file ${CMAKE_INSTALL_FULL_LIBDIR}/${library} ${CMAKE_INSTALL_FULL_BINDIR}/hjdg)
  get_filename_component(name ${file} NAME)
  get_filename_component(folder ${package} ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
  file(RELATIVE_PATH way ${folder} ${file})
  file(CREATE_LINK ${way} ${PROJECT_BINARY_DIR}/python/link-to-${name} SYMBOLIC)
  install(FILES ${PROJECT_BINARY_DIR}/python/link-to-${name} DESTINATION ${package} RENAME ${name})
endforeach()

set(for_wheel DESTINATION hjdg COMPONENT wheel EXCLUDE_FROM_ALL)
install(FILES ${modules} ${for_wheel})
install(TARGETS hjdg_program RUNTIME ${for_wheel})
install(TARGETS hjdg LIBRARY ${for_wheel} NAMELINK_SKIP PUBLIC_HEADER ${for_wheel})
