nashnet_layer(cli)
target_link_libraries(nashnet_cli
  PUBLIC nashnet_agent nashnet_coordinator
  PRIVATE CLI11::CLI11 pugixml::pugixml yaml-cpp)
