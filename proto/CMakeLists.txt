nashnet_layer(proto)
nashnet_unit(proto proto -O1 *.cpp)
target_compile_definitions(nashnet_proto PRIVATE NASHNET_VERSION="${PROJECT_VERSION}")

set(generated ${PROJECT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated})
add_library(nashnet_messages STATIC)
foreach(schema IN ITEMS wire checkpoint)
  add_custom_command(
    OUTPUT ${generated}/proto/${schema}.pb.cc ${generated}/proto/${schema}.pb.h
    COMMAND protobuf::protoc --cpp_out=${generated} -I ${PROJECT_SOURCE_DIR}
            ${CMAKE_CURRENT_SOURCE_DIR}/${schema}.proto
    DEPENDS ${schema}.proto)
  target_sources(nashnet_messages PRIVATE ${generated}/proto/${schema}.pb.cc)
endforeach()
target_compile_features(nashnet_messages PUBLIC cxx_std_20)
target_compile_options(nashnet_messages PRIVATE -fPIC $<$<CONFIG:Release>:-O1>)
target_include_directories(nashnet_messages SYSTEM PUBLIC ${generated})
target_link_libraries(nashnet_messages PUBLIC protobuf::libprotobuf-lite)
target_link_libraries(nashnet_proto PUBLIC nashnet_core nashnet_messages)
