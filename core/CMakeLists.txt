nashnet_layer(core)
target_link_libraries(nashnet_core PUBLIC fmt::fmt PRIVATE Eigen3::Eigen)
