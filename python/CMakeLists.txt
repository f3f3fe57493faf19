execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
                OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(nashnet_python NB_SUPPRESS_WARNINGS NOMINSIZE methods.cpp module.cpp)
target_link_libraries(nashnet_python PRIVATE nashnet_cli)
target_compile_options(nashnet_python PRIVATE $<$<CONFIG:Release>:-Og>
                       $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
target_compile_definitions(nashnet_python PRIVATE NASHNET_VERSION="${PROJECT_VERSION}")
# Other extensions may hold other releases of Protobuf or fmt, whose symbols must not meet ours.
target_link_options(nashnet_python PRIVATE
  LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exported.map)
add_dependencies(nashnet_python nashnet)

# With PYTHONPATH=build/python, the package works from the build tree.
set(package ${CMAKE_CURRENT_BINARY_DIR}/nashnet)
set_target_properties(nashnet_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})
file(MAKE_DIRECTORY ${package}/bin)
file(CREATE_LINK ${PROJECT_BINARY_DIR}/nashnet ${package}/bin/nashnet SYMBOLIC)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/api/include ${package}/include SYMBOLIC)
file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/nashnet nashnet/*.py*)
foreach(source IN LISTS sources)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/nashnet/${source} ${package}/${source} SYMBOLIC)
endforeach()

if(SKBUILD)
  # Libraries outside the system's folders, such as conda's, must be found when installed too.
  set_target_properties(nashnet nashnet_python PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS nashnet_python DESTINATION nashnet COMPONENT python)
  install(TARGETS nashnet DESTINATION nashnet/bin COMPONENT python)
  install(FILES ${PROJECT_SOURCE_DIR}/api/include/nashnet/method.hpp
          DESTINATION nashnet/include/nashnet COMPONENT python)
endif()
