nashnet_layer(coordinator PCH runtime
  UNITY check_schedule checkpoint checkpoint_migration
        event_dispatcher inline_executor known_costs pacer remote/agent_processes
        remote/agent_registry remote/batch_tracker remote/latest_reports remote/placement
        remote/process_engine remote/remote_executor remote/remote_executor_faults
        remote/remote_executor_free remote/remote_executor_messages session snapshot summary supervisor
        topology_timeline)
target_link_libraries(nashnet_coordinator PUBLIC nashnet_transport)
