# A shared library that holds all the layers, so that its users need none of their headers.
add_library(nashnet_library SHARED)
nashnet_unit(library library -Og library.cpp)

nashnet_layer(api)
nashnet_unit(api api -Og *.cpp)
target_include_directories(nashnet_api PUBLIC include)
target_link_libraries(nashnet_api
  PUBLIC nashnet_agent nashnet_coordinator nashnet_formats nashnet_report
  PRIVATE nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})

# `nashnet init --example` needs no installed files.
set(examples ${PROJECT_SOURCE_DIR}/examples)
file(GLOB example_files CONFIGURE_DEPENDS RELATIVE ${examples} ${examples}/*/*.*)
list(FILTER example_files INCLUDE REGEX "\\.(yaml|dot|edges|csv|txt|cpp|py)$")
set(EXAMPLE_FILES "")
foreach(path IN LISTS example_files)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${examples}/${path})
  file(READ ${examples}/${path} text)
  string(REPLACE "/" "\", \"" names ${path})
  string(APPEND EXAMPLE_FILES "{\"${names}\", R\"example(${text})example\"},\n")
endforeach()
configure_file(examples.cpp.in examples.cpp @ONLY)
target_sources(nashnet_api PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/examples.cpp)

add_library(nashnet::nashnet ALIAS nashnet_library)
target_compile_features(nashnet_library PUBLIC cxx_std_20)
target_include_directories(nashnet_library PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(nashnet_library PRIVATE nashnet_api ${CMAKE_DL_LIBS})
file(RELATIVE_PATH bindir_from_libdir ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_BINDIR})
target_compile_definitions(nashnet_library PRIVATE NASHNET_BINDIR_FROM_LIBDIR="${bindir_from_libdir}")
target_link_options(nashnet_library PRIVATE
  LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exported.map)
set_target_properties(nashnet_library PROPERTIES OUTPUT_NAME nashnet EXPORT_NAME nashnet
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/nashnet)
write_basic_package_version_file(nashnet-config-version.cmake COMPATIBILITY SameMajorVersion)
install(TARGETS nashnet_library EXPORT nashnet INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/nashnet TYPE INCLUDE)
install(EXPORT nashnet NAMESPACE nashnet:: FILE nashnet-config.cmake DESTINATION ${package_folder})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/nashnet-config-version.cmake DESTINATION ${package_folder})
