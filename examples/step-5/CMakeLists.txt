cmake_minimum_required(VERSION 3.22)
project(step-5 LANGUAGES C CXX)

# Within Anechoic's own build the target exists already.
if(NOT TARGET anechoic::anechoic)
  find_package(anechoic REQUIRED)
endif()

add_executable(step-5 step-5.cc)
target_link_libraries(step-5 anechoic::anechoic)
