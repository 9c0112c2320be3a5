cmake_minimum_required(VERSION 3.22)
project(step-2 LANGUAGES C CXX)

# Within Anechoic's own build the target exists already.
if(NOT TARGET anechoic::anechoic)
  find_package(anechoic REQUIRED)
endif()

if(NOT (DEAL_II_WITH_MUPARSER AND DEAL_II_WITH_P4EST AND ANECHOIC_DEAL_II_WITH_EPETRA))
  message(NOTICE "step-2 is skipped: it needs a deal.II with muparser, p4est and Trilinos's Epetra.")
  return()
endif()

add_executable(step-2 step-2.cc)
target_link_libraries(step-2 anechoic::anechoic)
