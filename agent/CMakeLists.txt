nashnet_layer(agent PCH runtime)
target_link_libraries(nashnet_agent PUBLIC nashnet_transport)
