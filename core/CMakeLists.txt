nashnet_layer(core PCH optimised)
target_link_libraries(nashnet_core PUBLIC fmt::fmt PRIVATE Eigen3::Eigen Spectra::Spectra)
# Most of a large flood's arithmetic. This vectorises it, and changes no bit.
set_source_files_properties(method/flood/anderson.cpp PROPERTIES
  COMPILE_OPTIONS $<$<CONFIG:Release>:-O3> SKIP_PRECOMPILE_HEADERS ON)
