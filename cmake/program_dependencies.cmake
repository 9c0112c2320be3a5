set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(CLI11 2.1 REQUIRED)
find_package(fmt 8 REQUIRED)
find_package(Iconv REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)
find_package(PNG 1.6 REQUIRED)
find_package(ZLIB 1.2.9 REQUIRED)

find_path(GMSH_INCLUDE_DIR gmsh.h HINTS ${GMSH_DIR} PATH_SUFFIXES include REQUIRED)
find_library(GMSH_LIBRARY gmsh HINTS ${GMSH_DIR} PATH_SUFFIXES lib REQUIRED)
add_library(gmsh::gmsh UNKNOWN IMPORTED)
set_target_properties(gmsh::gmsh PROPERTIES
  IMPORTED_LOCATION ${GMSH_LIBRARY}
  INTERFACE_INCLUDE_DIRECTORIES ${GMSH_INCLUDE_DIR})
