# A module takes every source that matches its patterns, so a new equation or output needs no line here.
anechoic_add_module(anechoic_support support/*.cc
  USES anechoic MPI::MPI_CXX fmt::fmt
  PRIVATELY_USES ZLIB::ZLIB)

anechoic_add_module(anechoic_input input/*.cc
  USES anechoic_support
  PRIVATELY_USES Iconv::Iconv nlohmann_json::nlohmann_json)

anechoic_add_module(anechoic_mesh mesh/*.cc
  USES anechoic_input
  PRIVATELY_USES Eigen3::Eigen gmsh::gmsh)
target_link_options(anechoic_mesh INTERFACE
  $<$<PLATFORM_ID:Linux>:LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/private_eigen.map>)

anechoic_add_module(anechoic_setup setup/*.cc setup/*/*.cc
  USES anechoic_mesh
  PRIVATELY_USES Eigen3::Eigen)

anechoic_add_module(anechoic_solver_parts solvers/*.cc solvers/linear/*.cc
  USES anechoic_setup
  PRIVATELY_USES Eigen3::Eigen)

# Each method is compiled together with what the equations add to it.
foreach(method collocation finite_element finite_difference)
  anechoic_add_module(anechoic_${method} solvers/${method}/*.cc solvers/${method}/*/*.cc
    physics/*/${method}/*.cc
    USES anechoic_solver_parts)
endforeach()
# Its loops are vectorised only from -O3 on.
set_source_files_properties(solvers/finite_difference/runge_kutta_4.cc
  PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
anechoic_tune_kernels(anechoic_collocation)

anechoic_add_module(anechoic_tank_layout physics/free_surface/layout/*.cc USES anechoic_setup)
anechoic_add_module(anechoic_wave_tank physics/free_surface/tank/*.cc
  USES anechoic_solver_parts anechoic_tank_layout)
# Lines of three values fit no vector register, and pairing them up costs more than it saves.
target_compile_options(anechoic_wave_tank PRIVATE -fno-tree-vectorize)

anechoic_add_module(anechoic_checkpoint output/checkpoint/*.cc
  USES anechoic_support
  PRIVATELY_USES nlohmann_json::nlohmann_json)

anechoic_add_module(anechoic_output output/*.cc output/far_field/*.cc output/report/*.cc
  USES anechoic_checkpoint anechoic_solver_parts
  PRIVATELY_USES nlohmann_json::nlohmann_json PNG::PNG Threads::Threads ZLIB::ZLIB)

# Nothing calls these files: each registers itself. So they are linked whole, and not from an archive.
anechoic_add_module(anechoic_registered OBJECT output/observers/*.cc physics/*/*.cc physics/*/output/*.cc
  USES anechoic_collocation anechoic_finite_difference anechoic_finite_element anechoic_output
    anechoic_wave_tank)
target_link_libraries(anechoic_registered INTERFACE $<TARGET_OBJECTS:anechoic_registered>)

anechoic_add_module(anechoic_commands commands/*.cc USES anechoic_registered)

add_executable(anechoic_program main.cc)
target_link_libraries(anechoic_program PRIVATE anechoic_commands CLI11::CLI11)
target_compile_options(anechoic_program PRIVATE $<$<CONFIG:Release>:-O1>)
set_target_properties(anechoic_program PROPERTIES
  OUTPUT_NAME anechoic RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
anechoic_set_warnings(anechoic_program)
