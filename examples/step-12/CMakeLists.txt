cmake_minimum_required(VERSION 3.22)
project(step-12 LANGUAGES C CXX)

# Within Anechoic's own build the target exists already.
if(NOT TARGET anechoic::anechoic)
  find_package(anechoic REQUIRED)
endif()

if(NOT DEAL_II_WITH_UMFPACK)
  message(NOTICE "step-12 is skipped: it needs a deal.II with UMFPACK.")
  return()
endif()

add_executable(step-12 step-12.cc)
target_link_libraries(step-12 anechoic::anechoic)
