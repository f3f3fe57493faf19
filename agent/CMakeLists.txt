nashnet_layer(agent PCH runtime HOT "^(inbox|seat)")
target_link_libraries(nashnet_agent PUBLIC nashnet_proto spdlog::spdlog)
