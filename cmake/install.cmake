include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/anechoic)

install(TARGETS anechoic EXPORT anechoicTargets)
install(DIRECTORY include/anechoic TYPE INCLUDE)
install(EXPORT anechoicTargets NAMESPACE anechoic:: DESTINATION ${package_folder})

configure_file(cmake/anechoicConfig.cmake.in package/anechoicConfig.cmake @ONLY)
write_basic_package_version_file(package/anechoicConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(DIRECTORY ${PROJECT_BINARY_DIR}/package/ DESTINATION ${package_folder})
install(FILES cmake/deal_ii.cmake DESTINATION ${package_folder})

if(ANECHOIC_BUILD_PROGRAM)
  install(TARGETS anechoic_program)
  install(DIRECTORY prm doc examples DESTINATION ${CMAKE_INSTALL_DATADIR}/anechoic)
  install(FILES README.md DESTINATION ${CMAKE_INSTALL_DATADIR}/anechoic)
endif()
