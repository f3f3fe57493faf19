cmake_minimum_required(VERSION 3.25)
project(nashnet VERSION 1.0.0 LANGUAGES CXX
        DESCRIPTION "Nash equilibrium seeking over directed graphs")

option(NASHNET_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(NASHNET_WARNINGS_AS_ERRORS "Fail the build on a compiler warning" OFF)
option(NASHNET_BUILD_PYTHON "Build the Python package, which needs nanobind" OFF)

if(SKBUILD)
  include(cmake/release_settings.cmake)
endif()
include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/sanitizers.cmake)
include(cmake/layers.cmake)

# Each depends only on those before it; scripts/lint has the exact rules.
add_subdirectory(core)
add_subdirectory(formats)
add_subdirectory(proto)
add_subdirectory(transport)
add_subdirectory(report)
add_subdirectory(agent)
add_subdirectory(coordinator)
add_subdirectory(api)
add_subdirectory(cli)
if(NASHNET_BUILD_PYTHON)
  add_subdirectory(python)
endif()

if(PROJECT_IS_TOP_LEVEL)
  include(cmake/package.cmake)
endif()

if(NASHNET_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
