nashnet_layer(report)
nashnet_unit(report report -Og *.cpp)
target_link_libraries(nashnet_report
  PUBLIC nashnet_transport PRIVATE nlohmann_json::nlohmann_json spdlog::spdlog)

# The page is one document: page.html with its style sheet and its scripts, in this order, inside.
function(read_page_files variable)
  set(text "")
  foreach(name IN LISTS ARGN)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS page/${name})
    file(READ page/${name} content)
    string(APPEND text "${content}")
  endforeach()
  set(${variable} "${text}" PARENT_SCOPE)
endfunction()
read_page_files(PAGE_STYLE page.css)
read_page_files(PAGE_SCRIPT
  drawing.js run.js axes.js chart.js layout.js digraph.js figure.js distributions.js plots.js tables.js live.js
  sweep.js page.js)
read_page_files(page_html page.html)
string(CONFIGURE "${page_html}" PAGE @ONLY)
configure_file(page_template.cpp.in page_template.cpp @ONLY)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/page_template.cpp
  PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)
target_sources(nashnet_report PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/page_template.cpp)
