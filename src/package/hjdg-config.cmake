# find_package(hjdg) gives the target hjdg::hjdg. The project must enable the language C.
include(CMakeFindDependencyMacro)
find_dependency(MPI COMPONENTS C)
include(${CMAKE_CURRENT_LIST_DIR}/hjdg-targets.cmake)
