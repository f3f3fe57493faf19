nashnet_layer(transport)
# Boost.Beast is slow to compile, and serves only a page now and then.
nashnet_unit(transport http -O0 http_server.cpp)
# It needs the kernel's tcp.h, which conflicts with the C library's.
nashnet_unit(transport tcp -Og tcp.cpp)
nashnet_unit(transport transport -Og *.cpp)
target_link_libraries(nashnet_transport
  PUBLIC nashnet_proto PkgConfig::zmq Threads::Threads Boost::headers PRIVATE ZLIB::ZLIB)
