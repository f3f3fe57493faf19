nashnet_layer(cli EXCLUDE main.cpp)
target_link_libraries(nashnet_cli PUBLIC nashnet_api PRIVATE CLI11::CLI11)
set_source_files_properties(command_line.cpp PROPERTIES
  COMPILE_DEFINITIONS NASHNET_VERSION="${PROJECT_VERSION}")

add_executable(nashnet main.cpp)
target_link_libraries(nashnet PRIVATE nashnet_cli)
nashnet_use_pch(nashnet standard)
set_target_properties(nashnet PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
