cmake_minimum_required(VERSION 3.22)
project(step-9 LANGUAGES C CXX)

# Within Anechoic's own build the target exists already.
if(NOT TARGET anechoic::anechoic)
  find_package(anechoic REQUIRED)
endif()

add_executable(step-9 step-9.cc)
target_link_libraries(step-9 anechoic::anechoic)
