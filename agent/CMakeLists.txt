nashnet_layer(agent PCH runtime HOT "^(inbox|state_machine)")
target_link_libraries(nashnet_agent PUBLIC nashnet_transport)
