file(GLOB formula_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} game/formula/*.cpp)
list(TRANSFORM formula_files REPLACE "\\.cpp$" "")
nashnet_layer(core PCH optimised UNITY ${formula_files})
target_link_libraries(nashnet_core PUBLIC fmt::fmt PRIVATE Eigen3::Eigen Spectra::Spectra)
# Most of the arithmetic of a large flood, and of a proximal step. This vectorises it, and changes no bit.
set_source_files_properties(method/flood/anderson.cpp numerics/low_rank_system.cpp PROPERTIES
  COMPILE_OPTIONS $<$<CONFIG:Release>:-O3> SKIP_PRECOMPILE_HEADERS ON)
