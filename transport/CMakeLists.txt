nashnet_layer(transport PCH runtime
  UNITY address authentication control_client control_server event_loop files http_server
        key_check keys socket socket_folder socket_monitor tcp_listener)
target_link_libraries(nashnet_transport
  PUBLIC nashnet_proto PkgConfig::zmq Threads::Threads Boost::headers)
