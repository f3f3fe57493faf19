nashnet_layer(agent)
target_link_libraries(nashnet_agent PUBLIC nashnet_proto spdlog::spdlog)
