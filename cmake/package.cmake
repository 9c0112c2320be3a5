# The Debian package, which "cpack" in the build folder makes.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Anechoic developers")
set(CPACK_PACKAGE_DESCRIPTION
  "A library that opens the boundaries of deal.II solvers, and a program for
sound, low-Mach flow and water waves. On x86-64 it needs AVX2.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# The library is static, so it needs the very deal.II that it was compiled with.
string(JOIN ", " CPACK_DEBIAN_PACKAGE_DEPENDS
  "libdeal.ii-dev (>= ${DEAL_II_VERSION})" "libdeal.ii-dev (<< ${DEAL_II_VERSION}.1)"
  libboost-dev mpi-default-bin mpi-default-dev)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "cmake, g++, make, gdal-bin")

# This build may suit only the processor that made it, so the package gets a build of its own.
if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  set(portable_architecture x86-64-v3)
endif()
set(portable_folder ${PROJECT_BINARY_DIR}/portable)
configure_file(cmake/build_portable.cmake.in build_portable.cmake @ONLY)
set(CPACK_INSTALL_SCRIPTS ${PROJECT_BINARY_DIR}/build_portable.cmake)
set(CPACK_INSTALL_CMAKE_PROJECTS ${portable_folder} anechoic ALL /)
set(CPACK_VERBATIM_VARIABLES ON)
include(CPack)
