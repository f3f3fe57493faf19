nashnet_layer(agent)
nashnet_unit(agent agent -O2 *.cpp)
target_link_libraries(nashnet_agent PUBLIC nashnet_transport)
