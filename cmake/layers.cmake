# The layers also go into the shared library, which shows nothing but the public API.
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

# What every target of ours is compiled with.
add_library(nashnet_options INTERFACE)
target_compile_features(nashnet_options INTERFACE cxx_std_20)
target_include_directories(nashnet_options INTERFACE ${PROJECT_SOURCE_DIR})
# Fused multiply-adds would make the bits depend on the processor. Executables take -fPIC too, so
# that they can share a precompiled header with libraries.
target_compile_options(nashnet_options INTERFACE -ffp-contract=off -fPIC
  -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-missing-field-initializers
  $<$<BOOL:${NASHNET_WARNINGS_AS_ERRORS}>:-Werror>)

# Compiles in half the time of -O2, for code whose speed does not matter.
set(NASHNET_LIGHT_OPTIMISATION
    $<$<CONFIG:Release>:-Og> $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)

# A precompiled header, with the OPTIONS of the targets that take it by nashnet_use_pch. It holds
# none of our own headers, so it seldom changes, and ccache can share it between checkouts.
function(nashnet_add_pch name)
  cmake_parse_arguments(pch "" "" "HEADERS;LIBRARIES;OPTIONS" ${ARGN})
  file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/empty.cpp CONTENT "")
  add_library(nashnet_pch_${name} OBJECT ${PROJECT_BINARY_DIR}/empty.cpp)
  target_link_libraries(nashnet_pch_${name} PRIVATE nashnet_options fmt::fmt ${pch_LIBRARIES})
  target_compile_options(nashnet_pch_${name} PRIVATE ${pch_OPTIONS})
  target_precompile_headers(nashnet_pch_${name} PRIVATE
    <algorithm> <array> <charconv> <chrono> <cmath> <cstdint> <deque> <filesystem> <functional>
    <map> <memory> <numeric> <optional> <set> <span> <stdexcept> <string> <string_view>
    <unordered_map> <utility> <vector> ${pch_HEADERS}
    # Without optimisation fmt sets a #pragma, which GCC does not undo after a precompiled header.
    "$<$<CONFIG:Release>:<fmt/core.h$<ANGLE-R>>")
endfunction()

function(nashnet_use_pch target name)
  target_precompile_headers(${target} REUSE_FROM nashnet_pch_${name})
  # ccache needs -fpch-preprocess to see which precompiled header was used.
  target_compile_options(${target} PRIVATE $<TARGET_PROPERTY:nashnet_pch_${name},COMPILE_OPTIONS>
                         $<$<CXX_COMPILER_ID:GNU>:-fpch-preprocess>)
endfunction()

nashnet_add_pch(optimised)
nashnet_add_pch(standard OPTIONS ${NASHNET_LIGHT_OPTIMISATION})

# Makes the library nashnet_<name> of the source files below the current folder.
#   PCH      its precompiled header, and with it its optimisation, if not `standard`
#   EXCLUDE  files to leave out
#   UNITY    files, without .cpp, that are compiled as one, which instantiates their templates once.
#            Their file-local names must differ. A file that is not listed is compiled alone
function(nashnet_layer name)
  cmake_parse_arguments(layer "" PCH "EXCLUDE;UNITY" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
  list(REMOVE_ITEM sources ${layer_EXCLUDE})
  add_library(nashnet_${name} STATIC ${sources})
  target_link_libraries(nashnet_${name} PUBLIC nashnet_options)
  if(NOT layer_PCH)
    set(layer_PCH standard)
  endif()
  nashnet_use_pch(nashnet_${name} ${layer_PCH})
  list(TRANSFORM layer_UNITY APPEND .cpp)
  set_property(SOURCE ${layer_UNITY} PROPERTY UNITY_GROUP ${name})
  set_target_properties(nashnet_${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)

  list(TRANSFORM sources PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)
  nashnet_sanitize(${sources})
endfunction()
