nashnet_layer(agent PCH runtime
  UNITY agent control_channel cpu_affinity data_channel inbox outbox spin_wait state_machine)
target_link_libraries(nashnet_agent PUBLIC nashnet_transport)
