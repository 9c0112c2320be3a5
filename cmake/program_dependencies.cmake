# The library needs none of what this file asks for.
set(library_alone "To build the library without the program, pass -DANECHOIC_BUILD_PROGRAM=OFF.")
set(missing_features "")
foreach(feature MPI P4EST TRILINOS MUPARSER ZLIB)
  if(NOT DEAL_II_WITH_${feature})
    list(APPEND missing_features DEAL_II_WITH_${feature})
  endif()
endforeach()
if(missing_features)
  list(JOIN missing_features ", " missing_features)
  message(FATAL_ERROR "The program needs features that the deal.II in ${DEAL_II_PATH} was "
    "configured without: ${missing_features}. Use a deal.II that has them. ${library_alone}")
endif()
if(NOT ANECHOIC_DEAL_II_WITH_EPETRA)
  message(FATAL_ERROR "The program needs Epetra, which is missing from the Trilinos of the deal.II "
    "in ${DEAL_II_PATH}. Build deal.II with Trilinos 16 or earlier, with the packages Epetra, Amesos, "
    "AztecOO, Ifpack and ML. ${library_alone}")
endif()

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(CLI11 2.1 REQUIRED)
find_package(fmt 8 REQUIRED)
find_package(Iconv REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)
find_package(PNG 1.6 REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB 1.2.9 REQUIRED)

find_path(GMSH_INCLUDE_DIR gmsh.h HINTS ${GMSH_DIR} PATH_SUFFIXES include REQUIRED)
find_library(GMSH_LIBRARY gmsh HINTS ${GMSH_DIR} PATH_SUFFIXES lib REQUIRED)
add_library(gmsh::gmsh UNKNOWN IMPORTED)
set_target_properties(gmsh::gmsh PROPERTIES
  IMPORTED_LOCATION ${GMSH_LIBRARY}
  INTERFACE_INCLUDE_DIRECTORIES ${GMSH_INCLUDE_DIR})
