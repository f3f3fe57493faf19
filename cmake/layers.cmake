# The layers also go into the shared library, which shows nothing but the public API.
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

# What every target of ours is compiled with.
add_library(nashnet_options INTERFACE)
target_compile_features(nashnet_options INTERFACE cxx_std_20)
target_include_directories(nashnet_options INTERFACE ${PROJECT_SOURCE_DIR})
# Fused multiply-adds would make the bits depend on the processor.
target_compile_options(nashnet_options INTERFACE -ffp-contract=off -fPIC
  -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-missing-field-initializers
  $<$<BOOL:${NASHNET_WARNINGS_AS_ERRORS}>:-Werror>)

# Makes the static library nashnet_<name>, which gets its sources from nashnet_unit.
function(nashnet_layer name)
  add_library(nashnet_${name} STATIC)
  target_link_libraries(nashnet_${name} PUBLIC nashnet_options)
endfunction()

# Compiles several files of a layer as one unit, so that the headers and templates that they share
# are compiled once. Their file-local names must therefore differ.
#   optimisation  for a release build; each level takes about half as long again as the one below
#   the rest      patterns of files, in folders at any depth. A file goes to the first unit it fits
function(nashnet_unit layer name optimisation)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${ARGN})
  get_property(taken GLOBAL PROPERTY NASHNET_TAKEN_FILES)
  list(REMOVE_ITEM files "" ${taken})
  set_property(GLOBAL APPEND PROPERTY NASHNET_TAKEN_FILES ${files})

  list(TRANSFORM files REPLACE .+ "#include \"\\0\"\n")
  string(JOIN "" includes ${files})
  set(unit ${PROJECT_BINARY_DIR}/units/${name}.cpp)
  file(CONFIGURE OUTPUT ${unit} CONTENT "${includes}")
  target_sources(nashnet_${layer} PRIVATE ${unit})
  # GCC takes a unit's files for headers, and at some levels sees faults in the standard library.
  set_property(SOURCE ${unit} PROPERTY COMPILE_OPTIONS $<$<CONFIG:Release>:${optimisation}>
               $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage -Wno-maybe-uninitialized>)
  nashnet_sanitize(${unit})
endfunction()
