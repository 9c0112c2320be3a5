cmake_minimum_required(VERSION 3.22)
project(step-10 LANGUAGES C CXX)

# Within Anechoic's own build the target exists already.
if(NOT TARGET anechoic::anechoic)
  find_package(anechoic REQUIRED)
endif()

if(NOT DEAL_II_WITH_UMFPACK)
  message(NOTICE "step-10 is skipped: it needs a deal.II with UMFPACK.")
  return()
endif()

add_executable(step-10 step-10.cc)
target_link_libraries(step-10 anechoic::anechoic)
