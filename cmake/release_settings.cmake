# Compiles as scripts/build does where no preset can be named, as under pip. ccache then serves
# either build from the other.
file(READ ${PROJECT_SOURCE_DIR}/CMakePresets.json presets)
string(JSON release GET "${presets}" configurePresets 0 cacheVariables)
string(JSON CMAKE_CXX_FLAGS_RELEASE GET "${release}" CMAKE_CXX_FLAGS_RELEASE)

find_program(NASHNET_CCACHE ccache)
if(NASHNET_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  string(JSON launcher GET "${release}" CMAKE_CXX_COMPILER_LAUNCHER)
  string(REPLACE [[${sourceDir}]] ${PROJECT_SOURCE_DIR} CMAKE_CXX_COMPILER_LAUNCHER "${launcher}")
  # Only with Debian 12's compiler and libraries is the build known to give no warning.
  if(CMAKE_CXX_COMPILER_VERSION MATCHES "^12\\.2\\." AND EXISTS /etc/debian_version)
    set(NASHNET_WARNINGS_AS_ERRORS ON)
  endif()
endif()
