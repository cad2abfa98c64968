# Finds the libraries that hjdg needs and gathers them in the target hjdg_dependencies.
find_package(MPI REQUIRED COMPONENTS C)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

# A PETSc named as on clusters, in the environment or with -D, comes before the system's.
set(PETSC_DIR "$ENV{PETSC_DIR}" CACHE PATH "Where PETSc is; empty for the system's")
set(PETSC_ARCH "$ENV{PETSC_ARCH}" CACHE STRING "Its configuration; empty if it is installed")
if(PETSC_DIR)
  find_path(petsc_package PETSc.pc PATHS ${PETSC_DIR}/${PETSC_ARCH} ${PETSC_DIR}
            PATH_SUFFIXES lib/pkgconfig lib64/pkgconfig NO_DEFAULT_PATH)
  if(NOT petsc_package)
    message(FATAL_ERROR "${PETSC_DIR}/${PETSC_ARCH} has no lib/pkgconfig/PETSc.pc; "
                        "correct PETSC_DIR and PETSC_ARCH, or give -DPETSC_DIR=")
  endif()
  set(ENV{PKG_CONFIG_PATH} "${petsc_package}:$ENV{PKG_CONFIG_PATH}")
endif()
pkg_check_modules(PETSC REQUIRED IMPORTED_TARGET PETSc>=3.18)

pkg_check_modules(YAML REQUIRED IMPORTED_TARGET yaml-0.1)
pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)
pkg_check_modules(SLEEF REQUIRED IMPORTED_TARGET sleef)

# Any HDF5 serves, but PETSc may link to the one with MPI, and a process should load only one.
set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 COMPONENTS C)
set(hdf5 HDF5::HDF5)
if(NOT HDF5_FOUND OR NOT HDF5_IS_PARALLEL)
  # CMake asks HDF5's compiler wrapper, which fails in a folder with a space in its path.
  pkg_check_modules(HDF5_MPI IMPORTED_TARGET hdf5-mpi)
  if(HDF5_MPI_FOUND)
    set(hdf5 PkgConfig::HDF5_MPI)
  elseif(NOT HDF5_FOUND)
    message(FATAL_ERROR "Found no HDF5; install libhdf5-openmpi-dev, or point HDF5_ROOT to one, "
                        "and use a new build folder")
  endif()
endif()

find_path(METIS_INCLUDE_DIR metis.h HINTS ${PETSC_INCLUDE_DIRS} REQUIRED)
find_library(METIS_LIBRARY metis HINTS ${PETSC_LIBRARY_DIRS} REQUIRED)

add_library(hjdg_dependencies INTERFACE)
target_include_directories(hjdg_dependencies SYSTEM INTERFACE ${METIS_INCLUDE_DIR})
target_link_libraries(hjdg_dependencies INTERFACE
  MPI::MPI_C PkgConfig::PETSC PkgConfig::YAML PkgConfig::JANSSON PkgConfig::SLEEF ${hdf5}
  ${METIS_LIBRARY} ${CMAKE_DL_LIBS} Threads::Threads m)

if(HJDG_CAIRO)
  pkg_check_modules(CAIRO IMPORTED_TARGET cairo expat) # Expat reads the results to be drawn
endif()
if(HJDG_CAIRO AND CAIRO_FOUND)
  target_compile_definitions(hjdg_dependencies INTERFACE HJDG_HAVE_CAIRO)
  target_link_libraries(hjdg_dependencies INTERFACE PkgConfig::CAIRO)
endif()
