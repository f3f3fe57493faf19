nashnet_layer(formats)
nashnet_unit(formats scenario -Og scenario/*.cpp)
nashnet_unit(formats formats -Og *.cpp)
target_link_libraries(nashnet_formats
  PUBLIC nashnet_core
  PRIVATE nlohmann_json::nlohmann_json pugixml::pugixml yaml-cpp::yaml-cpp
          PkgConfig::utf8proc PkgConfig::zip ZLIB::ZLIB ${CMAKE_DL_LIBS})
target_compile_definitions(nashnet_formats PRIVATE NASHNET_MATIO_SONAME="${matio_soname}")
target_include_directories(nashnet_formats SYSTEM PRIVATE ${NASHNET_MATIO_FOLDER})
