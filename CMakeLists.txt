cmake_minimum_required(VERSION 3.22)

if(NOT CMAKE_BUILD_TYPE AND CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
endif()

project(anechoic VERSION 0.1.0 DESCRIPTION "Open boundaries for wave simulations" LANGUAGES C CXX)

set(ANECHOIC_ARCHITECTURE native CACHE STRING
  "The processor that the kernels are compiled for, as in -march; empty for the compiler's default")
option(ANECHOIC_BUILD_TESTS "Build the tests and benchmarks, if GoogleTest is found"
  ${PROJECT_IS_TOP_LEVEL})
option(ANECHOIC_WARNINGS_AS_ERRORS "Stop at a compiler warning" OFF)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(cmake/dependencies.cmake)
include(cmake/targets.cmake)

add_subdirectory(source)
if(ANECHOIC_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
