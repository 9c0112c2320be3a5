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
    setup/design/echo_model.cc
    setup/design/field_sample.cc
    setup/design/layer_search.cc
    setup/design/layer_warnings.cc
    setup/design/predictor.cc
    setup/design/rays.cc
    setup/design/reflection_table.cc
    setup/design/spectrum.cc
    setup/design/wave_layer_design.cc
    setup/design/wave_survey.cc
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
    setup/layers/bed.cc
    setup/layers/boundary_mismatches.cc
    setup/layers/design_brief.cc
    setup/layers/higher_order.cc
    setup/layers/initial_overlap.cc
    setup/layers/layer_cells.cc
    setup/layers/layer_design.cc
    setup/layers/layer_kinds.cc
    setup/layers/layer_plan.cc
    setup/layers/layer_request.cc
    setup/layers/layer_verdicts.cc
    setup/layers/plan_layers.cc
    setup/layers/side_views.cc
  USES anechoic_design anechoic_mesh)

anechoic_add_module(anechoic_domain
  SOURCES
    setup/domain.cc
    setup/triangulated_mesh.cc
    setup/triangulation.cc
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
set_source_files_properties(solvers/finite_difference/runge_kutta_4.cc
  PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
