nashnet_layer(formats
  UNITY binary/archive binary/array binary/binary_file binary/numpy binary/workbook text/literal
        text/numerals text/strings text/table text/table_layout text/table_numbers text/text_file
        text/unicode text/xml topology/adjacency_list topology/arrow_list topology/builder
        topology/columns topology/dot topology/dot_lexer topology/edge_list topology/gdf
        topology/gexf topology/gml topology/graphml topology/json_prescan topology/laplacian
        topology/matpower topology/matrix topology/matrix_market topology/pajek
        topology/sparse_display topology/table_margins topology/tables topology/tgf topology/tntp
        topology/topology topology/ucinet_dl topology/writers)
# A second unit, because these see the game's names, which the readers above must not depend on.
set(scenario_unit document field graphs inputs notation parameter_file parameter_order
    parameter_table scenario_file settings values)
list(TRANSFORM scenario_unit REPLACE .+ scenario/\\0.cpp)
set_property(SOURCE ${scenario_unit} PROPERTY UNITY_GROUP scenario)

target_link_libraries(nashnet_formats
  PUBLIC nashnet_core
  PRIVATE nlohmann_json::nlohmann_json pugixml::pugixml yaml-cpp::yaml-cpp
          PkgConfig::utf8proc PkgConfig::zip ZLIB::ZLIB ${CMAKE_DL_LIBS})

set_source_files_properties(binary/mat_file.cpp PROPERTIES
  COMPILE_DEFINITIONS NASHNET_MATIO_SONAME="${matio_soname}"
  INCLUDE_DIRECTORIES "${matio_INCLUDE_DIRS}")
