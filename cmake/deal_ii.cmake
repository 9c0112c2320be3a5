# Finds deal.II and defines anechoic::deal_ii, for this build and for the installed package.
# deal_ii_setup_target() would also impose deal.II's own flags: debug information and unrolling
# that double the build time, and warnings that only its compiler knows.

find_package(deal.II 9.4 QUIET HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR} ${ANECHOIC_DEAL_II_HINT})
if(NOT deal.II_FOUND)
  message(FATAL_ERROR "deal.II 9.4 or later was not found. Pass -DDEAL_II_DIR=/path/to/deal.II, "
    "or on Debian run scripts/install-packages.")
endif()

# Trilinos's older linear algebra, which TrilinosWrappers stands on, is optional from deal.II 9.8 on.
if(DEAL_II_WITH_TRILINOS AND (DEAL_II_VERSION VERSION_LESS 9.8 OR DEAL_II_TRILINOS_WITH_EPETRA))
  set(ANECHOIC_DEAL_II_WITH_EPETRA ON)
else()
  set(ANECHOIC_DEAL_II_WITH_EPETRA OFF)
endif()

if(CMAKE_BUILD_TYPE STREQUAL "Debug" AND DEAL_II_BUILD_TYPE MATCHES "Debug")
  set(ANECHOIC_DEAL_II_FLAVOUR DEBUG)
else()
  set(ANECHOIC_DEAL_II_FLAVOUR RELEASE)
endif()

if(NOT TARGET ${DEAL_II_TARGET_${ANECHOIC_DEAL_II_FLAVOUR}})
  include(${DEAL_II_TARGET_CONFIG})
  set(DEAL_II_TARGET_CONFIG_INCLUDED TRUE)
endif()
if(NOT TARGET anechoic::deal_ii)
  add_library(anechoic::deal_ii INTERFACE IMPORTED)
  target_include_directories(anechoic::deal_ii INTERFACE ${DEAL_II_INCLUDE_DIRS})
  target_compile_definitions(anechoic::deal_ii INTERFACE
    ${DEAL_II_USER_DEFINITIONS} ${DEAL_II_USER_DEFINITIONS_${ANECHOIC_DEAL_II_FLAVOUR}})
  target_link_libraries(anechoic::deal_ii INTERFACE ${DEAL_II_TARGET_${ANECHOIC_DEAL_II_FLAVOUR}})
  # Its headers insist on the instruction set that it was built for.
  string(REGEX MATCHALL "-m(arch|avx|fma|sse)[^ ]*" anechoic_instruction_set "${DEAL_II_CXX_FLAGS}")
  target_compile_options(anechoic::deal_ii INTERFACE ${anechoic_instruction_set})
  # The library calls LAPACK's banded solver. Most builds of deal.II bring LAPACK along.
  if(NOT DEAL_II_WITH_LAPACK)
    find_package(LAPACK QUIET)
    if(NOT LAPACK_FOUND)
      message(FATAL_ERROR "Anechoic needs LAPACK, and the deal.II in ${DEAL_II_PATH} was built "
        "without it. Install LAPACK (on Debian, liblapack-dev), or add its prefix to CMAKE_PREFIX_PATH.")
    endif()
    target_link_libraries(anechoic::deal_ii INTERFACE ${LAPACK_LIBRARIES})
    target_link_options(anechoic::deal_ii INTERFACE ${LAPACK_LINKER_FLAGS})
  endif()
  # The default linker takes ten times as long over deal.II's many libraries as the one that deal.II
  # chose. That one was on the machine that built deal.II, and need not be on this one.
  if(DEAL_II_LINKER_FLAGS MATCHES "-fuse-ld=([^ ]+)")
    set(anechoic_linker ${CMAKE_MATCH_0})
    string(MAKE_C_IDENTIFIER "ANECHOIC_LINKS_WITH_${CMAKE_MATCH_1}" anechoic_linker_works)
    include(CheckLinkerFlag)
    check_linker_flag(CXX ${anechoic_linker} ${anechoic_linker_works})
    if(${anechoic_linker_works})
      target_link_options(anechoic::deal_ii INTERFACE ${anechoic_linker})
    endif()
  endif()
endif()
