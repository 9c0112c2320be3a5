function(anechoic_set_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wswitch-enum)
  if(ANECHOIC_WARNINGS_AS_ERRORS)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
endfunction()

# Most of a file's time goes into the headers of deal.II, Eigen and the standard library, so the
# files of a folder are compiled as one. Their private names must therefore differ.
function(anechoic_compile_by_folder target)
  get_target_property(sources ${target} SOURCES)
  foreach(source ${sources})
    get_filename_component(folder ${source} DIRECTORY)
    string(MAKE_C_IDENTIFIER "${folder}" group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  set_target_properties(${target} PROPERTIES
    UNITY_BUILD ${ANECHOIC_UNITY_BUILD}
    UNITY_BUILD_MODE GROUP
    UNITY_BUILD_CODE_BEFORE_INCLUDE "// NOLINTNEXTLINE(bugprone-suspicious-include)")
  # GCC takes every included file for a header, and then warns of members of a private type.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endfunction()

# Puts those of the sources that match a regular expression into one such file.
function(anechoic_compile_together group sources expression)
  list(FILTER sources INCLUDE REGEX ${expression})
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${group})
endfunction()

# One part of the program, from the sources that match the patterns, compiled as one file. It can
# link only what USES names, so dependencies run one way.
function(anechoic_add_module name)
  cmake_parse_arguments(PARSE_ARGV 1 module "OBJECT" "" "USES;PRIVATELY_USES")
  file(GLOB sources CONFIGURE_DEPENDS ${module_UNPARSED_ARGUMENTS})
  if(module_OBJECT)
    add_library(${name} OBJECT ${sources})
  else()
    add_library(${name} STATIC ${sources})
  endif()
  target_include_directories(${name} PUBLIC ${PROJECT_SOURCE_DIR}/source/program)
  target_link_libraries(${name} PUBLIC ${module_USES} PRIVATE ${module_PRIVATELY_USES})
  target_compile_options(${name} PRIVATE $<$<CONFIG:Release>:-O2>)
  anechoic_set_warnings(${name})
  anechoic_compile_by_folder(${name})
  anechoic_compile_together(all "${sources}" ".")
endfunction()

# The options of a module with collocation kernels. Only these gain from -O3, which takes much
# longer to compile.
function(anechoic_tune_kernels target)
  if(ANECHOIC_ARCHITECTURE)
    target_compile_options(${target} PRIVATE -march=${ANECHOIC_ARCHITECTURE})
  endif()
  target_compile_options(${target} PRIVATE -fno-math-errno -ffp-contract=fast $<$<CONFIG:Release>:-O3>)
  get_target_property(kernels ${target} SOURCES)
  list(FILTER kernels INCLUDE REGEX "_kernel\\.cc$")
  # These let the compiler drop products with a constant zero. They do not reorder sums, and the
  # checks for NaN are in other files.
  set_source_files_properties(${kernels} PROPERTIES COMPILE_OPTIONS
    "-ffinite-math-only;-fno-signed-zeros;-fno-trapping-math")
  # Checks on local variables keep them out of the registers, and make the kernels twenty times slower.
  set_property(SOURCE ${kernels} APPEND PROPERTY COMPILE_OPTIONS
    "$<$<CONFIG:Sanitize>:-O2;-fno-sanitize=undefined;-fno-sanitize-address-use-after-scope>")
endfunction()
