nashnet_layer(coordinator)
nashnet_unit(coordinator coordinator -Og *.cpp)
target_link_libraries(nashnet_coordinator PUBLIC nashnet_transport)
