nashnet_layer(core)
target_link_libraries(nashnet_core PUBLIC fmt::fmt PRIVATE Eigen3::Eigen)
# The mixing loops are the hot path of the inline engine, and -O2 leaves them scalar.
set_source_files_properties(method/consensus.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
