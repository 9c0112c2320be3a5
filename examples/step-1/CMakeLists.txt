cmake_minimum_required(VERSION 3.22)
project(step-1 LANGUAGES C CXX)

# Within Anechoic's own build the target exists already.
if(NOT TARGET anechoic::anechoic)
  find_package(anechoic REQUIRED)
endif()

if(NOT (DEAL_II_WITH_MUPARSER AND DEAL_II_WITH_UMFPACK))
  message(NOTICE "step-1 is skipped: it needs a deal.II with muparser and UMFPACK.")
  return()
endif()

add_executable(step-1 step-1.cc)
target_link_libraries(step-1 anechoic::anechoic)
