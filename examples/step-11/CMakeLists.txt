cmake_minimum_required(VERSION 3.22)
project(step-11 LANGUAGES C CXX)

# Within Anechoic's own build the target exists already.
if(NOT TARGET anechoic::anechoic)
  find_package(anechoic REQUIRED)
endif()

if(NOT DEAL_II_WITH_UMFPACK)
  message(NOTICE "step-11 is skipped: it needs a deal.II with UMFPACK.")
  return()
endif()

add_executable(step-11 step-11.cc)
target_link_libraries(step-11 anechoic::anechoic)
