function(anechoic_set_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow)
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

# One folder of the program. It can link only what USES names, so dependencies run one way.
function(anechoic_add_module name)
  cmake_parse_arguments(PARSE_ARGV 1 module "" "" "SOURCES;USES;PRIVATELY_USES")
  add_library(${name} STATIC ${module_SOURCES})
  target_include_directories(${name} PUBLIC
    ${PROJECT_SOURCE_DIR}/source/program ${PROJECT_SOURCE_DIR}/source)
  target_link_libraries(${name} PUBLIC ${module_USES} PRIVATE ${module_PRIVATELY_USES})
  anechoic_set_warnings(${name})
  anechoic_compile_by_folder(${name})
endfunction()
