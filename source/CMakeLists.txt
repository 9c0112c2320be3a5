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
  solvers/finite_difference/runge_kutta_4.cc PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
set_target_properties(anechoic PROPERTIES POSITION_INDEPENDENT_CODE ON)
anechoic_set_warnings(anechoic)
anechoic_compile_by_folder(anechoic)

if(NOT ANECHOIC_BUILD_PROGRAM)
  return()
endif()

anechoic_add_module(anechoic_support
  SOURCES
    support/checksum.cc
    support/child_process.cc
    support/communicator.cc
    support/files.cc
    support/lobatto.cc
    support/memory.cc
    support/mpi_session.cc
    support/nearest_points.cc
    support/stop_signals.cc
    support/temporary_folder.cc
    support/text.cc
  USES anechoic MPI::MPI_CXX fmt::fmt
  PRIVATELY_USES ZLIB::ZLIB)

anechoic_add_module(anechoic_input
  SOURCES
    input/bathymetry.cc
    input/case.cc
    input/case_reader.cc
    input/depth_grid.cc
    input/discretization.cc
    input/expression.cc
    input/formats.cc
    input/formula_terms.cc
    input/ignored_keys.cc
    input/incoming_record.cc
    input/keys.cc
    input/number_table.cc
    input/parameter_writer.cc
    input/prm_scanner.cc
    input/reflection_gauges.cc
    input/relaxation_checks.cc
    input/sbp_checks.cc
    input/text_file.cc
    input/time_table.cc
    input/validation.cc
    input/value_checks.cc
    input/water_checks.cc
  USES anechoic_support
  PRIVATELY_USES Iconv::Iconv nlohmann_json::nlohmann_json)

anechoic_add_module(anechoic_design
  SOURCES
    design/echo_model.cc
    design/field_sample.cc
    design/layer_search.cc
    design/layer_warnings.cc
    design/predictor.cc
    design/rays.cc
    design/reflection_table.cc
    design/spectrum.cc
    design/wave_layer_design.cc
    design/wave_survey.cc
  USES anechoic_input
  PRIVATELY_USES Eigen3::Eigen)

anechoic_add_module(anechoic_mesh
  SOURCES
    mesh/boundary_claims.cc
    mesh/box.cc
    mesh/box_faces.cc
    mesh/coarse_mesh.cc
    mesh/element_split.cc
    mesh/flow_checks.cc
    mesh/generator.cc
    mesh/geometry.cc
    mesh/gmsh_file.cc
    mesh/gmsh_reader.cc
    mesh/seams.cc
    mesh/sides.cc
    mesh/surface_fit.cc
  USES anechoic_input
  PRIVATELY_USES Eigen3::Eigen gmsh::gmsh)
target_link_options(anechoic_mesh INTERFACE
  $<$<PLATFORM_ID:Linux>:LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/private_eigen.map>)

anechoic_add_module(anechoic_layers
  SOURCES
    layers/bed.cc
    layers/boundary_mismatches.cc
    layers/design_brief.cc
    layers/higher_order.cc
    layers/initial_overlap.cc
    layers/layer_cells.cc
    layers/layer_design.cc
    layers/layer_kinds.cc
    layers/layer_plan.cc
    layers/layer_request.cc
    layers/layer_verdicts.cc
    layers/plan_layers.cc
    layers/side_views.cc
  USES anechoic_design anechoic_mesh)

anechoic_add_module(anechoic_domain
  SOURCES
    domain/domain.cc
    domain/triangulated_mesh.cc
    domain/triangulation.cc
  USES anechoic_layers)

anechoic_add_module(anechoic_solver_parts
  SOURCES
    solvers/cell_fields.cc
    solvers/incoming_wave.cc
    solvers/linear/cholesky.cc
    solvers/linear/preconditioners.cc
    solvers/nodal_sources.cc
    solvers/probes.cc
    solvers/relaxation_data.cc
    solvers/relaxations.cc
    solvers/runge_kutta.cc
    solvers/source_checks.cc
    solvers/source_terms.cc
  USES anechoic_domain
  PRIVATELY_USES Eigen3::Eigen)

set(kernels
  solvers/collocation/cells/cartesian_operator.cc
  solvers/collocation/cells/curved_operator.cc
  solvers/collocation/layers/lorentz_term.cc
  solvers/collocation/layers/simple_term.cc
  solvers/collocation/layers/split_term.cc
  solvers/collocation/layers/transport.cc
  solvers/collocation/layers/unsplit_term.cc
  solvers/collocation/cells/water_operator.cc)
anechoic_add_module(anechoic_collocation
  SOURCES
    ${kernels}
    solvers/collocation/cells/batches.cc
    solvers/collocation/cells/cell_metrics.cc
    solvers/collocation/cells/layout.cc
    solvers/collocation/collocation_solver.cc
    solvers/collocation/connections.cc
    solvers/collocation/discretization.cc
    solvers/collocation/exact_sides.cc
    solvers/collocation/layers/higher_order_term.cc
    solvers/collocation/layers/layer_term.cc
    solvers/collocation/norms.cc
    solvers/collocation/outside_states.cc
    solvers/collocation/relaxation_nodes.cc
    solvers/collocation/sources.cc
    solvers/collocation/stepper.cc
    solvers/collocation/time_step.cc
    solvers/collocation/trace_exchange.cc
    solvers/collocation/water_solver.cc
    solvers/collocation/water_step_limit.cc
  USES anechoic_solver_parts)
if(ANECHOIC_ARCHITECTURE)
  target_compile_options(anechoic_collocation PRIVATE -march=${ANECHOIC_ARCHITECTURE})
endif()
target_compile_options(anechoic_collocation PRIVATE -fno-math-errno -ffp-contract=fast)
# These let the compiler drop products with a constant zero. They do not reorder sums, and the
# checks for NaN are in other files.
set_source_files_properties(${kernels} PROPERTIES COMPILE_OPTIONS
  "-ffinite-math-only;-fno-signed-zeros;-fno-trapping-math")
# Checks on local variables keep them out of the registers, and make the kernels twenty times slower.
set_property(SOURCE ${kernels} APPEND PROPERTY COMPILE_OPTIONS
  "$<$<CONFIG:Sanitize>:-O2;-fno-sanitize=undefined;-fno-sanitize-address-use-after-scope>")

anechoic_add_module(anechoic_finite_element
  SOURCES
    solvers/finite_element/assembly.cc
    solvers/finite_element/boundaries.cc
    solvers/finite_element/constraints.cc
    solvers/finite_element/finite_element_solver.cc
    solvers/finite_element/forces.cc
    solvers/finite_element/linear_system.cc
    solvers/finite_element/schur_complement.cc
    solvers/finite_element/space.cc
    solvers/finite_element/sparsity.cc
    solvers/finite_element/stepper.cc
    solvers/finite_element/volume_terms.cc
    solvers/finite_element/water_terms.cc
  USES anechoic_solver_parts)

anechoic_add_module(anechoic_wave_tank
  SOURCES
    solvers/wave_tank/gauges.cc
    solvers/wave_tank/head_equation.cc
    solvers/wave_tank/tank_layers.cc
    solvers/wave_tank/tank_mesh.cc
    solvers/wave_tank/tank_plan.cc
    solvers/wave_tank/tank_rows.cc
    solvers/wave_tank/tank_solver.cc
    solvers/wave_tank/tank_stepper.cc
    solvers/wave_tank/tank_survey.cc
    solvers/wave_tank/velocity_terms.cc
  USES anechoic_solver_parts)
# Lines of three values fit no vector register, and pairing them up costs more than it saves.
target_compile_options(anechoic_wave_tank PRIVATE -fno-tree-vectorize)

anechoic_add_module(anechoic_finite_difference
  SOURCES
    solvers/finite_difference/explicit_solver.cc
    solvers/finite_difference/grid_faces.cc
    solvers/finite_difference/grid_fields.cc
    solvers/finite_difference/line_solver.cc
    solvers/finite_difference/runge_kutta_4.cc
    solvers/finite_difference/strip_solver.cc
  USES anechoic_solver_parts)

anechoic_add_module(anechoic_checkpoint
  SOURCES
    output/checkpoint/case_identity.cc
    output/checkpoint/checkpoint_file.cc
    output/checkpoint/manifest.cc
  USES anechoic_input
  PRIVATELY_USES nlohmann_json::nlohmann_json)

anechoic_add_module(anechoic_output
  SOURCES
    output/console.cc
    output/field_series.cc
    output/gauge_records.cc
    output/histories.cc
    output/own_input.cc
    output/reflection_text.cc
    output/report/chart.cc
    output/report/history_charts.cc
    output/report/pictures.cc
    output/report/raster.cc
    output/report/report.cc
    output/summary.cc
  USES anechoic_solver_parts
  PRIVATELY_USES nlohmann_json::nlohmann_json PNG::PNG)

anechoic_add_module(anechoic_commands
  SOURCES
    commands/check.cc
    commands/compare.cc
    commands/comparison.cc
    commands/make_solver.cc
    commands/node_pairing.cc
    commands/reflect.cc
    commands/run.cc
    commands/schedule.cc
    commands/set_up.cc
    commands/step_trial.cc
    commands/time_loop.cc
    commands/wider_case.cc
  USES anechoic_checkpoint anechoic_output
  PRIVATELY_USES anechoic_collocation anechoic_finite_difference anechoic_finite_element
    anechoic_wave_tank)

add_executable(anechoic_program commands/main.cc)
target_link_libraries(anechoic_program PRIVATE anechoic_commands CLI11::CLI11)
set_target_properties(anechoic_program PROPERTIES
  OUTPUT_NAME anechoic RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
anechoic_set_warnings(anechoic_program)

# Only the collocation kernels gain from -O3, which takes much longer to compile.
foreach(name support input design mesh layers domain solver_parts finite_difference
    finite_element checkpoint output commands program wave_tank)
  target_compile_options(anechoic_${name} PRIVATE $<$<CONFIG:Release>:-O2>)
endforeach()
