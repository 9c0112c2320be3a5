cmake_minimum_required(VERSION 3.22)
project(step-4 LANGUAGES C CXX)

# Within Anechoic's own build the target exists already.
if(NOT TARGET anechoic::anechoic)
  find_package(anechoic REQUIRED)
endif()

if(NOT DEAL_II_WITH_MUPARSER)
  message(NOTICE "step-4 is skipped: it needs a deal.II with muparser.")
  return()
endif()

add_executable(step-4 step-4.cc)
target_link_libraries(step-4 anechoic::anechoic)
