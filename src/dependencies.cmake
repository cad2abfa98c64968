# Finds the libraries that hjdg needs and gathers them in the target hjdg_dependencies.
find_package(MPI REQUIRED COMPONENTS C)
find_package(PkgConfig REQUIRED)
pkg_check_modules(PETSC REQUIRED IMPORTED_TARGET PETSc>=3.18)
pkg_check_modules(YAML REQUIRED IMPORTED_TARGET yaml-0.1)
pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)
pkg_check_modules(SLEEF REQUIRED IMPORTED_TARGET sleef)
set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 REQUIRED COMPONENTS C)
find_path(METIS_INCLUDE_DIR metis.h REQUIRED)
find_library(METIS_LIBRARY metis REQUIRED)

add_library(hjdg_dependencies INTERFACE)
target_include_directories(hjdg_dependencies SYSTEM INTERFACE ${METIS_INCLUDE_DIR})
target_link_libraries(hjdg_dependencies INTERFACE
  MPI::MPI_C PkgConfig::PETSC PkgConfig::YAML PkgConfig::JANSSON PkgConfig::SLEEF HDF5::HDF5
  ${METIS_LIBRARY} ${CMAKE_DL_LIBS} m)
