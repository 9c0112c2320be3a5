# A user's project that takes Anechoic from a git URL, and uses deal.II's own macro besides.
cmake_minimum_required(VERSION 3.22)
project(fetching_user LANGUAGES C CXX)

find_package(deal.II REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
include(FetchContent)
FetchContent_Declare(anechoic GIT_REPOSITORY ${ANECHOIC_URL} GIT_TAG main)
FetchContent_MakeAvailable(anechoic)

add_executable(step-1 ${anechoic_SOURCE_DIR}/examples/step-1/step-1.cc)
deal_ii_setup_target(step-1)
target_link_libraries(step-1 anechoic::anechoic)
