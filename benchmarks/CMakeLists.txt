add_executable(stream stream.cc)
if(ANECHOIC_ARCHITECTURE)
  target_compile_options(stream PRIVATE -march=${ANECHOIC_ARCHITECTURE})
endif()
anechoic_set_warnings(stream)

# The plain cells are compiled as a user of deal.II would, so that the ratio is fair.
add_executable(layer_cost EXCLUDE_FROM_ALL layer_cost.cc)
target_link_libraries(layer_cost PRIVATE anechoic)
target_compile_options(layer_cost PRIVATE $<$<CONFIG:Release>:-O2 -funroll-loops>)
anechoic_set_warnings(layer_cost)
