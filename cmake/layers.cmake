# The layers also go into the shared library, which shows nothing but the public API.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

# What every target of ours is compiled with.
add_library(nashnet_options INTERFACE)
target_compile_features(nashnet_options INTERFACE cxx_std_20)
target_include_directories(nashnet_options INTERFACE ${PROJECT_SOURCE_DIR})
# Fused multiply-adds would make the bits depend on the processor.
target_compile_options(nashnet_options INTERFACE -ffp-contract=off
  -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-missing-field-initializers
  $<$<BOOL:${NASHNET_WARNINGS_AS_ERRORS}>:-Werror>)

# Makes the library nashnet_<name> of every source file below the current folder, but for `ARGN`.
function(nashnet_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  list(TRANSFORM ARGN PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)
  list(REMOVE_ITEM sources ${ARGN})
  add_library(nashnet_${name} STATIC ${sources})
  target_link_libraries(nashnet_${name} PUBLIC nashnet_options)
  nashnet_sanitize(${sources})
endfunction()
