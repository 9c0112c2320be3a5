cmake_minimum_required(VERSION 3.22)

if(NOT CMAKE_BUILD_TYPE AND CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
endif()

file(STRINGS include/anechoic/version.h version REGEX "define ANECHOIC_VERSION ")
string(REGEX MATCH "[0-9.]+" version "${version}")
project(anechoic VERSION ${version} DESCRIPTION "Open boundaries for wave simulations" LANGUAGES C CXX)

set(ANECHOIC_ARCHITECTURE native CACHE STRING
  "The processor that the kernels are compiled for, as in -march; empty for the compiler's default")
option(ANECHOIC_BUILD_PROGRAM "Build the program, and not only the library" ${PROJECT_IS_TOP_LEVEL})
option(ANECHOIC_BUILD_TESTS "Build the tests and tutorials, if GoogleTest is found"
  ${PROJECT_IS_TOP_LEVEL})
option(ANECHOIC_UNITY_BUILD "Compile each folder as one file: faster in all, slower after one edit" ON)
option(ANECHOIC_LINK_FUZZERS "Link tests/fuzz with libFuzzer; see the preset fuzz" OFF)
option(ANECHOIC_WARNINGS_AS_ERRORS "Stop at a compiler warning" OFF)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(GNUInstallDirs)
include(cmake/deal_ii.cmake)
# Eigen's package refuses a request for any other major version than its own.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.3)
  message(FATAL_ERROR "Eigen 3.3 or later is needed, but ${Eigen3_DIR} has ${Eigen3_VERSION}.")
endif()
if(ANECHOIC_BUILD_PROGRAM)
  include(cmake/program_dependencies.cmake)
endif()
include(cmake/targets.cmake)

add_subdirectory(source)
include(cmake/install.cmake)
if(PROJECT_IS_TOP_LEVEL AND ANECHOIC_BUILD_PROGRAM)
  include(cmake/package.cmake)
endif()
if(ANECHOIC_BUILD_TESTS AND ANECHOIC_BUILD_PROGRAM)
  enable_testing()
  add_subdirectory(tests)
endif()
if(PROJECT_IS_TOP_LEVEL)
  add_subdirectory(benchmarks)
endif()
