# Each tutorial is a project of its own. One that needs more than this deal.II has says so, and
# makes no target.
file(GLOB tutorials CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/examples/step-*/CMakeLists.txt)
foreach(tutorial ${tutorials})
  get_filename_component(folder ${tutorial} DIRECTORY)
  get_filename_component(step ${folder} NAME)
  add_subdirectory(${folder} ${PROJECT_BINARY_DIR}/examples/${step})
  if(TARGET ${step})
    target_compile_options(${step} PRIVATE $<$<CONFIG:Release>:-O2>)
    anechoic_set_warnings(${step})
  endif()
endforeach()

# With several components, deal.II's FEEvaluation binds references to null, which it never reads.
foreach(step step-4 step-9)
  if(TARGET ${step})
    target_compile_options(${step} PRIVATE $<$<CONFIG:Sanitize>:-fno-sanitize=null>)
  endif()
endforeach()
