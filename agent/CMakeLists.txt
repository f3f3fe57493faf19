nashnet_layer(agent PCH runtime
  UNITY agent control_channel cpu_affinity data_channel spin_wait state_machine_free)
target_link_libraries(nashnet_agent PUBLIC nashnet_transport)
# A worker runs these for every message.
if(NOT NASHNET_SANITIZE)
  set_source_files_properties(inbox.cpp outbox.cpp state_machine.cpp PROPERTIES
    COMPILE_OPTIONS $<$<CONFIG:Release>:-O2> SKIP_PRECOMPILE_HEADERS ON)
endif()
