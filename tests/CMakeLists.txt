add_subdirectory(fuzz)

find_package(GTest QUIET)
if(NOT TARGET GTest::gmock)
  message(STATUS "GoogleTest with GoogleMock was not found, so there are no tests.")
  return()
endif()
include(GoogleTest)

add_library(anechoic_test_support STATIC
  support/exact_pulse.cc
  support/gmsh_meshes.cc
  support/simulation.cc)
target_include_directories(anechoic_test_support PUBLIC support)
target_compile_definitions(anechoic_test_support PRIVATE ANECHOIC_CASES="${PROJECT_SOURCE_DIR}/prm")
target_link_libraries(anechoic_test_support
  PUBLIC anechoic_commands GTest::gmock
  PRIVATE gmsh::gmsh)
target_compile_options(anechoic_test_support PRIVATE $<$<CONFIG:Release>:-O2>)
anechoic_set_warnings(anechoic_test_support)
anechoic_compile_by_folder(anechoic_test_support)

# The worked example of a new equation is built as the program's own equations are.
anechoic_add_module(anechoic_recipe_kernels recipes/*/collocation/*.cc USES anechoic_collocation)
anechoic_tune_kernels(anechoic_recipe_kernels)

add_executable(anechoic_tests
  support/main.cc
  assembly/constrained_condition_test.cc
  assembly/distributed_test.cc
  assembly/flow_solver.cc
  assembly/free_surface_layer_test.cc
  assembly/impedance_boundary_test.cc
  assembly/open_boundary_test.cc
  assembly/shallow_water_test.cc
  assembly/time_integrals_test.cc
  assembly/viscous_boundary_test.cc
  design/design_test.cc
  design/prediction_test.cc
  flow/channel_test.cc
  flow/compressible_test.cc
  flow/flow_cases.cc
  flow/vortex_test.cc
  input/bathymetry_test.cc
  input/case_reader_test.cc
  input/formula_terms_test.cc
  input/time_table_test.cc
  library/analysis_test.cc
  library/convex_pml_test.cc
  library/damping_test.cc
  library/linear_acoustics_test.cc
  library/perturbative_test.cc
  library/plane_waves_test.cc
  library/program_parts_test.cc
  library/reflection_test.cc
  library/system_terms_test.cc
  library/tensor_arguments_test.cc
  library/version_test.cc
  library/wall_impedance_test.cc
  library/water_waves_test.cc
  library/wave_making_test.cc
  media/convex_boundary_test.cc
  media/media_cases.cc
  media/media_stability_test.cc
  media/oblique_vortex_test.cc
  media/varying_medium_test.cc
  mesh/layer_choice_test.cc
  mesh/mesh_formats_test.cc
  mesh/mesh_sources_test.cc
  output/manifest_test.cc
  plugin/flux_layer_test.cc
  plugin/gas_solver.cc
  plugin/growth_test.cc
  plugin/harmonic_layer_test.cc
  plugin/incompressible_flow_test.cc
  plugin/incompressible_outflow_test.cc
  plugin/layer_design_test.cc
  plugin/regions.cc
  plugin/shaped_boundary_test.cc
  plugin/vector_types_test.cc
  plugin/wave_boundary_test.cc
  plugin/wave_solver.cc
  recipes/peak_energy.cc
  recipes/recipes_test.cc
  recipes/relaxing_medium/relaxing_medium.cc
  release/api_0_1_0_test.cc
  release/layer_memory_test.cc
  release/saved_memory_test.cc
  sbp/exact_boundary_test.cc
  sbp/finite_difference_test.cc
  sbp/multiple_penalties_test.cc
  sbp/operators_test.cc
  sbp/symmetric_strip_test.cc
  sbp/time_block_test.cc
  sbp/viscous_test.cc
  solver/compare_test.cc
  solver/echo_meter_test.cc
  solver/exact_solutions_test.cc
  solver/finite_element_acoustics_test.cc
  solver/higher_order_test.cc
  solver/incoming_waves_test.cc
  solver/low_mach_test.cc
  solver/penalized_test.cc
  solver/properties_test.cc
  solver/pulse_benchmark_test.cc
  solver/resolution_test.cc
  solver/schedule_test.cc
  solver/stability_test.cc
  solver/wall_stability_test.cc
  water/shallow_water_test.cc
  water/water_limits_test.cc
  water/tank_bodies_test.cc
  water/tank_current_test.cc
  water/tank_test.cc
  water/tank_waves_test.cc
  water/two_phase_test.cc)
target_link_libraries(anechoic_tests PRIVATE anechoic_recipe_kernels anechoic_test_support
  Eigen3::Eigen)
target_compile_definitions(anechoic_tests PRIVATE
  ANECHOIC_RELEASES="${CMAKE_CURRENT_SOURCE_DIR}/release")
target_compile_options(anechoic_tests PRIVATE $<$<CONFIG:Release>:-O1>)
anechoic_set_warnings(anechoic_tests)
anechoic_compile_by_folder(anechoic_tests)
set_source_files_properties(recipes/relaxing_medium/relaxing_medium.cc PROPERTIES UNITY_GROUP recipes)
# As one file, the plugin's solvers would take several minutes and much memory.
set_source_files_properties(plugin/gas_solver.cc plugin/shaped_boundary_test.cc
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# On one machine Open MPI need not look for networks, which takes a quarter of a second at each start.
set(no_network OMPI_MCA_pml=ob1)

set(discovery NO_PRETTY_VALUES DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)
gtest_discover_tests(anechoic_tests ${discovery} TEST_FILTER "-*LongRun*"
  PROPERTIES ENVIRONMENT ${no_network} TIMEOUT 900)
gtest_discover_tests(anechoic_tests ${discovery} TEST_FILTER "*LongRun*"
  PROPERTIES ENVIRONMENT ${no_network} TIMEOUT 3600 LABELS long)

# Debian's Python packages belong to the system's interpreter, which may not be first on the path.
find_program(ANECHOIC_PYTHON python3 HINTS /usr/bin REQUIRED)
set(environment ${no_network}
  ANECHOIC=$<TARGET_FILE:anechoic_program> ANECHOIC_TESTS=$<TARGET_FILE:anechoic_tests>
  MPIEXEC=${MPIEXEC_EXECUTABLE} DEAL_II_PATH=${DEAL_II_PATH}
  BUILD_DIR=${PROJECT_BINARY_DIR} BUILD_TYPE=${CMAKE_BUILD_TYPE})

# Runs the Python module or class program/test_<name>. Further arguments are properties.
function(add_program_test name)
  add_test(NAME program.${name}
    COMMAND ${ANECHOIC_PYTHON} -B -m unittest -v test_${name}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/program)
  set_tests_properties(program.${name} PROPERTIES TIMEOUT 3600 ENVIRONMENT "${environment}" ${ARGN})
endfunction()

add_program_test(architecture)
add_program_test(installation.Long LABELS long)
add_program_test(package LABELS long)
add_program_test(stock_tutorials LABELS long)
# A cost, in rough seconds, starts a test early, so that it does not run alone at the end.
add_program_test(installation.Quick COST 70)
add_program_test(command_line COST 60)
add_program_test(outputs COST 60)
add_program_test(echo.OnOneRank COST 40)
add_program_test(report COST 30)
add_program_test(release COST 20)
add_program_test(far_field COST 30)
add_program_test(point_sources COST 30)
add_program_test(rivers COST 10)
add_program_test(seas COST 60)
add_program_test(spectra.Muffler COST 10)
add_program_test(spectra.Spectra COST 10)
add_program_test(walls COST 20)
add_program_test(tutorials.OnOneRank COST 100)
# Ranks that wait for each other crawl beside a busy process.
add_program_test(parallel RUN_SERIAL ON)
add_program_test(resume RUN_SERIAL ON)
add_program_test(spectra.OnSeveralRanks RUN_SERIAL ON)
add_program_test(echo.OnSeveralRanks RUN_SERIAL ON)
add_program_test(tutorials.OnSeveralRanks RUN_SERIAL ON)
