nashnet_layer(formats
  UNITY binary/archive binary/array binary/binary_file binary/numpy binary/workbook text/numerals
        text/strings text/table text/table_layout text/table_numbers text/text_file text/unicode
        text/xml topology/adjacency_list topology/arrow_list topology/brackets topology/builder
        topology/columns topology/dot topology/dot_lexer topology/edge_list topology/gdf
        topology/gexf topology/gml topology/graphml topology/json_prescan topology/laplacian
        topology/matpower topology/matrix topology/matrix_market topology/pajek
        topology/sparse_display topology/table_margins topology/tables topology/tgf topology/tntp
        topology/topology topology/ucinet_dl topology/writers)
target_link_libraries(nashnet_formats
  PUBLIC nashnet_core
  PRIVATE nlohmann_json::nlohmann_json pugixml::pugixml yaml-cpp::yaml-cpp
          PkgConfig::utf8proc PkgConfig::zip ZLIB::ZLIB ${CMAKE_DL_LIBS})

# libmatio is loaded on demand, by the name that linking it would have recorded.
find_library(NASHNET_MATIO_LIBRARY matio HINTS ${matio_LIBDIR} REQUIRED)
file(REAL_PATH ${NASHNET_MATIO_LIBRARY} matio_file)
string(REGEX MATCH "libmatio\\.so\\.[0-9]+" matio_soname ${matio_file})
set_source_files_properties(binary/mat_file.cpp PROPERTIES
  COMPILE_DEFINITIONS NASHNET_MATIO_SONAME="${matio_soname}"
  INCLUDE_DIRECTORIES "${matio_INCLUDE_DIRS}")
