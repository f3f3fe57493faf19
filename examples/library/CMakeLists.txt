cmake_minimum_required(VERSION 3.25)
project(congestion LANGUAGES CXX)

# Uses an installed nashnet, or with -DNASHNET_GIT=URL builds one from its repository.
if(NASHNET_GIT)
  include(FetchContent)
  FetchContent_Declare(nashnet GIT_REPOSITORY ${NASHNET_GIT} GIT_TAG main)
  FetchContent_MakeAvailable(nashnet)
else()
  find_package(nashnet 1 REQUIRED)
endif()

add_executable(congestion congestion.cpp)
target_link_libraries(congestion PRIVATE nashnet::nashnet)
