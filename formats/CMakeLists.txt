nashnet_layer(formats)
target_link_libraries(nashnet_formats
  PUBLIC nashnet_core
  PRIVATE nlohmann_json::nlohmann_json pugixml::pugixml yaml-cpp::yaml-cpp)
