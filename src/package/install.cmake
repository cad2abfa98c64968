# What `cmake --install` and CPack deliver. The installed tree can be moved as a whole.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(hjdg_program PROPERTIES INSTALL_RPATH "$ORIGIN/${bin_to_lib};$ORIGIN")
# On a cluster, PETSc, MPI and HDF5 lie outside the loader's own folders.
set_target_properties(hjdg hjdg_program PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

install(TARGETS hjdg_program)
install(TARGETS hjdg EXPORT hjdg-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})

set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/hjdg)
install(EXPORT hjdg-targets NAMESPACE hjdg:: DESTINATION ${cmake_folder})
write_basic_package_version_file(hjdg-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${CMAKE_CURRENT_LIST_DIR}/hjdg-config.cmake
              ${PROJECT_BINARY_DIR}/hjdg-config-version.cmake DESTINATION ${cmake_folder})

file(RELATIVE_PATH lib_to_include ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
list(TRANSFORM MPI_C_INCLUDE_DIRS PREPEND -I OUTPUT_VARIABLE mpi_cflags)
list(JOIN mpi_cflags " " mpi_cflags)
list(JOIN MPI_C_LIBRARIES " " mpi_libs)
configure_file(${CMAKE_CURRENT_LIST_DIR}/hjdg.pc.in hjdg.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/hjdg.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

install(DIRECTORY jobs meshes DESTINATION ${CMAKE_INSTALL_DATADIR}/hjdg
        REGEX "/(quickstart|common.sh|.*-scaling.sbatch)$" EXCLUDE) # these need the checkout
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC PATTERN hjdg.1 EXCLUDE)
install(FILES docs/hjdg.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

include(${CMAKE_CURRENT_LIST_DIR}/python.cmake)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The hjdg project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin)
# For .geo files, for compiling kernels, for programs that use the library, for Python and for GIS.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
    "gmsh, gcc, libc6-dev, libsleef-dev, libopenmpi-dev, python3-numpy, gdal-bin")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "python3-matplotlib, python3-mpi4py")
include(CPack)
