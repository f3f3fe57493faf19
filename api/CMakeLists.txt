# A shared library that holds all the layers, so that its users need none of their headers.
add_library(nashnet_api SHARED gradient_cost.cpp join.cpp scenario.cpp)
add_library(nashnet::nashnet ALIAS nashnet_api)
target_compile_features(nashnet_api PUBLIC cxx_std_20)
target_include_directories(nashnet_api PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(nashnet_api PRIVATE nashnet_cli)
target_compile_options(nashnet_api PRIVATE $<$<CONFIG:Release>:-Og>)
nashnet_use_pch(nashnet_api runtime)
target_link_options(nashnet_api PRIVATE
  LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exported.map)
set_target_properties(nashnet_api PROPERTIES OUTPUT_NAME nashnet EXPORT_NAME nashnet
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/nashnet)
write_basic_package_version_file(nashnet-config-version.cmake COMPATIBILITY SameMajorVersion)
install(TARGETS nashnet_api EXPORT nashnet INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/nashnet TYPE INCLUDE)
install(EXPORT nashnet NAMESPACE nashnet:: FILE nashnet-config.cmake DESTINATION ${package_folder})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/nashnet-config-version.cmake DESTINATION ${package_folder})
