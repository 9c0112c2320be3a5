cmake_minimum_required(VERSION 3.22)
project(step-3 LANGUAGES C CXX)

# Within Anechoic's own build the target exists already.
if(NOT TARGET anechoic::anechoic)
  find_package(anechoic REQUIRED)
endif()

if(NOT (DEAL_II_WITH_MUPARSER AND DEAL_II_WITH_UMFPACK))
  message(NOTICE "step-3 is skipped: it needs a deal.II with muparser and UMFPACK.")
  return()
endif()

add_executable(step-3 step-3.cc)
target_link_libraries(step-3 anechoic::anechoic)
