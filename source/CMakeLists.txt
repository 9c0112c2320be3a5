# The public library.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
  absorbers/*.cc analysis/*.cc assembly/*.cc base/*.cc design/*.cc equations/*.cc grid/*.cc sbp/*.cc)
add_library(anechoic STATIC ${sources})
add_library(anechoic::anechoic ALIAS anechoic)
target_include_directories(anechoic PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_include_directories(anechoic SYSTEM PRIVATE
  $<TARGET_PROPERTY:Eigen3::Eigen,INTERFACE_INCLUDE_DIRECTORIES>)
target_link_libraries(anechoic PUBLIC anechoic::deal_ii)
target_compile_features(anechoic PUBLIC cxx_std_17)
target_compile_options(anechoic PRIVATE $<$<CONFIG:Release>:-O2>)
# Their loops are vectorised only from -O3 on.
set_source_files_properties(analysis/green_sums.cc assembly/flux/collocated/line_kernels.cc
  assembly/flux/collocated/terms.cc  sbp/exact_boundary.cc sbp/sbp_operator.cc sbp/schemes.cc
  PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
set_target_properties(anechoic PROPERTIES POSITION_INDEPENDENT_CODE ON)
anechoic_set_warnings(anechoic)
anechoic_compile_by_folder(anechoic)
# These folders instantiate the same parts of Eigen and deal.II.
anechoic_compile_together(pointwise "${sources}" "^(absorbers|base|design|equations)/")
anechoic_compile_together(assembly "${sources}" "^assembly/")

if(ANECHOIC_BUILD_PROGRAM)
  add_subdirectory(program)
endif()
