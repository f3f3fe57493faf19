find_package(GTest REQUIRED)
include(GoogleTest)

# Test code is mostly macros, which take far longer to optimise than to run.
add_compile_options(-O0)

# The precompiled header holds none of our own, so ccache can share it between checkouts.
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/empty.cpp CONTENT "")
add_library(nashnet_test_headers OBJECT ${PROJECT_BINARY_DIR}/empty.cpp)
target_link_libraries(nashnet_test_headers PRIVATE nashnet_options fmt::fmt GTest::gmock)
target_precompile_headers(nashnet_test_headers PRIVATE
  <algorithm> <chrono> <cmath> <deque> <filesystem> <functional> <gmock/gmock.h> <gtest/gtest.h>
  <numeric> <random> <span> <unordered_map>
  # Without optimisation fmt sets a #pragma, which GCC does not undo after a precompiled header.
  "$<$<CONFIG:Release>:<fmt/core.h$<ANGLE-R>>")

# Every folder with *_test.cpp files is one executable, <folder>_tests.
file(GLOB test_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*_test.cpp)
list(TRANSFORM test_files REPLACE "/.*" "" OUTPUT_VARIABLE suites)
list(REMOVE_DUPLICATES suites)
foreach(suite IN LISTS suites)
  file(GLOB sources CONFIGURE_DEPENDS ${suite}/*.cpp)
  add_executable(${suite}_tests ${sources})
  target_link_libraries(${suite}_tests PRIVATE nashnet_api GTest::gmock GTest::gtest_main)
  if(suite MATCHES "^(game|method)$")
    target_sources(${suite}_tests PRIVATE support/allocations.cpp)
  elseif(suite STREQUAL formats)
    target_link_libraries(${suite}_tests PRIVATE ZLIB::ZLIB)
  elseif(suite STREQUAL api)
    target_link_libraries(${suite}_tests PRIVATE nashnet::nashnet spdlog::spdlog)
    add_dependencies(${suite}_tests nashnet)
  endif()
  target_precompile_headers(${suite}_tests REUSE_FROM nashnet_test_headers)
  # ccache needs this to see which precompiled header was used.
  target_compile_options(${suite}_tests PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fpch-preprocess>)
  nashnet_sanitize(${sources})
  target_compile_definitions(${suite}_tests PRIVATE NASHNET_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  gtest_discover_tests(${suite}_tests DISCOVERY_MODE PRE_TEST PROPERTIES LABELS ${suite} TIMEOUT 120)
endforeach()

# Every system/test_*.py is one test, system.<name>, of the built executable.
find_program(NASHNET_PYTHON python3 HINTS /usr/bin REQUIRED DOC "A Python that has pytest")
file(GLOB system_files CONFIGURE_DEPENDS system/test_*.py)
foreach(file IN LISTS system_files)
  string(REGEX REPLACE ".*/test_(.*)\\.py$" "\\1" name ${file})
  add_test(NAME system.${name} COMMAND ${NASHNET_PYTHON} -B -m pytest --quiet ${file}
           WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(system.${name} PROPERTIES
    ENVIRONMENT NASHNET=${PROJECT_BINARY_DIR}/nashnet
    LABELS system TIMEOUT 600 SKIP_REGULAR_EXPRESSION "\n[0-9]+ skipped in ")
  if(name MATCHES "^container_")
    # They share their images, and whichever comes first makes them.
    set_tests_properties(system.${name} PROPERTIES
      LABELS "system;containers" RESOURCE_LOCK docker TIMEOUT 1800 COST 100)
  elseif(name STREQUAL faults)
    set_tests_properties(system.${name} PROPERTIES LABELS "system;runtime")
  endif()
endforeach()

# Every python/test_*.py is one test, python.<name>, of the package in the build tree.
if(NASHNET_BUILD_PYTHON)
  file(GLOB python_files CONFIGURE_DEPENDS python/test_*.py)
  foreach(file IN LISTS python_files)
    string(REGEX REPLACE ".*/test_(.*)\\.py$" "\\1" name ${file})
    add_test(NAME python.${name} COMMAND ${Python_EXECUTABLE} -m pytest --quiet ${file}
             WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    set_tests_properties(python.${name} PROPERTIES
      ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python;MPLBACKEND=agg" LABELS python TIMEOUT 600)
  endforeach()
endif()
