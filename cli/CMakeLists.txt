nashnet_layer(cli)
nashnet_unit(cli cli -Og command*.cpp plugins.cpp program.cpp stop_signals.cpp)
target_link_libraries(nashnet_cli PUBLIC nashnet_api PRIVATE CLI11::CLI11)
target_compile_definitions(nashnet_cli PRIVATE NASHNET_VERSION="${PROJECT_VERSION}")

add_executable(nashnet main.cpp)
target_link_libraries(nashnet PRIVATE nashnet_cli)
set_target_properties(nashnet PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
