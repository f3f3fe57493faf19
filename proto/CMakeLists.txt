nashnet_layer(proto)
target_link_libraries(nashnet_proto PUBLIC nashnet_core)
