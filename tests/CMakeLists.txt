find_package(GTest REQUIRED)
include(GoogleTest)

# Every folder with *_test.cpp files is one executable, <folder>_tests.
file(GLOB test_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*_test.cpp)
list(TRANSFORM test_files REPLACE "/.*" "" OUTPUT_VARIABLE suites)
list(REMOVE_DUPLICATES suites)
foreach(suite IN LISTS suites)
  file(GLOB sources CONFIGURE_DEPENDS ${suite}/*.cpp)
  add_executable(${suite}_tests ${sources})
  target_link_libraries(${suite}_tests PRIVATE nashnet_cli GTest::gmock GTest::gtest_main)
  # Test code is mostly macros, which take far longer to optimise than to run.
  target_compile_options(${suite}_tests PRIVATE -O0)
  target_compile_definitions(${suite}_tests PRIVATE NASHNET_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  gtest_discover_tests(${suite}_tests DISCOVERY_MODE PRE_TEST PROPERTIES LABELS ${suite} TIMEOUT 120)
endforeach()
