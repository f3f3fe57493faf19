nashnet_layer(transport PCH runtime
  UNITY address authentication control_client control_server event_loop files http_server keys
        socket socket_folder)
target_link_libraries(nashnet_transport
  PUBLIC nashnet_proto PkgConfig::zmq Threads::Threads Boost::headers)
