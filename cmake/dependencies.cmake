find_package(deal.II 9.4 QUIET HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
if(NOT deal.II_FOUND)
  message(FATAL_ERROR "deal.II 9.4 or later was not found. Pass -DDEAL_II_DIR=/path/to/deal.II, "
    "or on Debian run scripts/install-packages.")
endif()
foreach(feature MPI P4EST TRILINOS MUPARSER ZLIB)
  if(NOT DEAL_II_WITH_${feature})
    message(FATAL_ERROR "The deal.II in ${DEAL_II_PATH} lacks ${feature}. "
      "Use one that was configured with -DDEAL_II_WITH_${feature}=ON.")
  endif()
endforeach()

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(CLI11 2.1 REQUIRED)
find_package(Eigen3 3.3 REQUIRED NO_MODULE)
find_package(fmt 8 REQUIRED)
find_package(Iconv REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)

find_path(GMSH_INCLUDE_DIR gmsh.h HINTS ${GMSH_DIR} PATH_SUFFIXES include REQUIRED)
find_library(GMSH_LIBRARY gmsh HINTS ${GMSH_DIR} PATH_SUFFIXES lib REQUIRED)
add_library(gmsh::gmsh UNKNOWN IMPORTED)
set_target_properties(gmsh::gmsh PROPERTIES
  IMPORTED_LOCATION ${GMSH_LIBRARY}
  INTERFACE_INCLUDE_DIRECTORIES ${GMSH_INCLUDE_DIR})

# deal_ii_setup_target() would also impose deal.II's own flags: debug information and unrolling
# that double the build time, and warnings that only its compiler knows.
if(NOT DEAL_II_TARGET_CONFIG_INCLUDED)
  include(${DEAL_II_TARGET_CONFIG})
  set(DEAL_II_TARGET_CONFIG_INCLUDED TRUE)
endif()
if(CMAKE_BUILD_TYPE STREQUAL "Debug" AND DEAL_II_BUILD_TYPE MATCHES "Debug")
  set(flavour DEBUG)
else()
  set(flavour RELEASE)
endif()
add_library(anechoic_deal_ii INTERFACE)
target_include_directories(anechoic_deal_ii SYSTEM INTERFACE ${DEAL_II_INCLUDE_DIRS})
target_compile_definitions(anechoic_deal_ii INTERFACE
  ${DEAL_II_USER_DEFINITIONS} ${DEAL_II_USER_DEFINITIONS_${flavour}})
target_link_libraries(anechoic_deal_ii INTERFACE ${DEAL_II_TARGET_${flavour}})
# Its headers insist on the instruction set that it was built for.
string(REGEX MATCHALL "-m(arch|avx|fma|sse)[^ ]*" instruction_set "${DEAL_II_CXX_FLAGS}")
target_compile_options(anechoic_deal_ii INTERFACE ${instruction_set})
