nashnet_layer(transport PCH runtime)
target_link_libraries(nashnet_transport
  PUBLIC nashnet_proto PkgConfig::zmq Threads::Threads Boost::headers)
