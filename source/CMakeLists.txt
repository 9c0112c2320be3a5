# The public library.
add_library(anechoic STATIC
  absorbers/damping.cc
  absorbers/flux_pml.cc
  absorbers/perturbative.cc
  absorbers/perturbative_layer.cc
  absorbers/reflection.cc
  absorbers/scattering.cc
  absorbers/slab_schemes.cc
  absorbers/system_terms.cc
  absorbers/tuning.cc
  absorbers/wave_layer.cc
  absorbers/wave_separation.cc
  assembly/dof_subset.cc
  assembly/face_terms.cc
  assembly/fade_terms.cc
  assembly/flux/collocated/cell_batches.cc
  assembly/flux/collocated/line_kernels.cc
  assembly/flux/collocated/terms.cc
  assembly/flux/collocated/trace_links.cc
  assembly/flux/explicit_layer.cc
  assembly/flux/flux_region.cc
  assembly/flux/implicit_layer.cc
  assembly/flux/runge_kutta_scheme.cc
  assembly/flux/sampled_flux_terms.cc
  assembly/free_surface_layer.cc
  assembly/harmonic_layer.cc
  assembly/history.cc
  assembly/incompressible_outflow.cc
  assembly/layer_cell.cc
  assembly/layer_forms.cc
  assembly/layer_memory.cc
  assembly/layer_options.cc
  assembly/layer_region.cc
  assembly/layer_set.cc
  assembly/memory_storage.cc
  assembly/open_boundary.cc
  assembly/second_order/equation_watch.cc
  assembly/second_order/wave_boundary.cc
  assembly/second_order/wave_terms.cc
  assembly/solver_watch.cc
  assembly/start_watch.cc
  assembly/step_weights.cc
  base/collective.cc
  base/warnings.cc
  design/design_layer.cc
  design/layer_goal.cc
  design/worst_echo.cc
  equations/conservation_law.cc
  equations/eigen_matrices.cc
  equations/flow_systems.cc
  equations/hyperbolic_system.cc
  equations/water_waves.cc
  grid/block_geometry.cc
  grid/entrance.cc
  grid/entrance_face.cc
  grid/grow_layers.cc
  grid/grow_line.cc
  grid/layer_block.cc
  grid/layer_mesh.cc
  grid/layers.cc
  grid/mesh_history.cc
  grid/wall_tilt.cc
  sbp/exact_boundary.cc
  sbp/line_modes.cc
  sbp/lobatto_operator.cc
  sbp/multiple_penalties.cc
  sbp/sbp_grid.cc
  sbp/sbp_operator.cc
  sbp/schemes.cc
  sbp/space_time_strip.cc
  sbp/strip_penalties.cc
  sbp/viscous_end.cc
  sbp/viscous_kernel.cc
  sbp/viscous_line.cc)
add_library(anechoic::anechoic ALIAS anechoic)
target_include_directories(anechoic PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_include_directories(anechoic SYSTEM PRIVATE
  $<TARGET_PROPERTY:Eigen3::Eigen,INTERFACE_INCLUDE_DIRECTORIES>)
target_link_libraries(anechoic PUBLIC anechoic::deal_ii)
target_compile_features(anechoic PUBLIC cxx_std_17)
target_compile_options(anechoic PRIVATE $<$<CONFIG:Release>:-O2>)
# Their loops are vectorised only from -O3 on.
set_source_files_properties(assembly/flux/collocated/line_kernels.cc
  assembly/flux/collocated/terms.cc  sbp/exact_boundary.cc sbp/sbp_operator.cc sbp/schemes.cc
  PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
set_target_properties(anechoic PROPERTIES POSITION_INDEPENDENT_CODE ON)
anechoic_set_warnings(anechoic)
anechoic_compile_by_folder(anechoic)

if(ANECHOIC_BUILD_PROGRAM)
  add_subdirectory(program)
endif()
