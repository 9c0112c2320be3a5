# Builds one of deal.II's tutorials, from the before.cc and after.cc in TUTORIAL_FOLDER.
cmake_minimum_required(VERSION 3.22)
project(stock_tutorial LANGUAGES C CXX)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
find_package(anechoic REQUIRED)

add_executable(tutorial main.cc)
target_include_directories(tutorial PRIVATE ${TUTORIAL_FOLDER})
# The tutorials' own warnings are not ours to mend.
target_compile_options(tutorial PRIVATE -O2 -w)
target_link_libraries(tutorial anechoic::anechoic)
