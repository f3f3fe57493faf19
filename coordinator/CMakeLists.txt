nashnet_layer(coordinator)
target_link_libraries(nashnet_coordinator
  PUBLIC nashnet_proto spdlog::spdlog Boost::headers nlohmann_json::nlohmann_json)
