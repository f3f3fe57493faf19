# Whatever is missing is named in one error, by the Debian package that has it.
set(nashnet_missing "")
macro(nashnet_require condition package)
  if(NOT ${condition})
    list(APPEND nashnet_missing ${package})
  endif()
endmacro()
macro(nashnet_find package name)
  find_package(${name} ${ARGN} QUIET)
  nashnet_require(${name}_FOUND ${package})
endmacro()
macro(nashnet_find_module package name module)
  # From its cached answer, CMake 3.25 puts -isystem flags in another order, and ccache would miss.
  unset(__pkg_config_checked_${name} CACHE)
  pkg_check_modules(${name} QUIET IMPORTED_TARGET ${module})
  nashnet_require(${name}_FOUND ${package})
endmacro()

find_package(Threads REQUIRED)
nashnet_find(pkgconf PkgConfig)
nashnet_find(libboost-dev Boost 1.74 CONFIG)
nashnet_find(libcli11-dev CLI11)
nashnet_find(libeigen3-dev Eigen3 NO_MODULE)
nashnet_find(libfmt-dev fmt)
nashnet_find(nlohmann-json3-dev nlohmann_json)
# Recent releases need Abseil, which only their own package file links. Debian 12's has none.
find_package(Protobuf QUIET CONFIG)
if(NOT Protobuf_FOUND)
  nashnet_find(libprotobuf-dev Protobuf MODULE)
  nashnet_require(Protobuf_PROTOC_EXECUTABLE protobuf-compiler)
endif()
nashnet_find(libpugixml-dev pugixml)
nashnet_find(libspdlog-dev spdlog)
nashnet_find(libyaml-cpp-dev yaml-cpp)
nashnet_find(zlib1g-dev ZLIB)
nashnet_find_module(libutf8proc-dev utf8proc libutf8proc)
nashnet_find_module(libzip-dev zip libzip)
nashnet_find_module(libzmq3-dev zmq libzmq)
find_path(NASHNET_CPPZMQ_FOLDER zmq.hpp HINTS ${zmq_INCLUDE_DIRS})
nashnet_require(NASHNET_CPPZMQ_FOLDER cppzmq-dev)
# Not by pkg-config, which would ask for HDF5's file too.
find_path(NASHNET_MATIO_FOLDER matio.h)
nashnet_require(NASHNET_MATIO_FOLDER libmatio-dev)
find_path(NASHNET_SPECTRA_FOLDER Spectra/SymEigsSolver.h)
nashnet_require(NASHNET_SPECTRA_FOLDER libspectra-dev)
if(NASHNET_BUILD_PYTHON)
  nashnet_find(python3-dev Python 3.11 COMPONENTS Interpreter Development.Module)
endif()

if(nashnet_missing)
  list(JOIN nashnet_missing " " nashnet_missing)
  message(FATAL_ERROR "nashnet needs system packages that are missing. On Debian:\n"
                      "  sudo apt-get install ${nashnet_missing}\n"
                      "Elsewhere, install their equivalents; environment.yml lists conda's.")
endif()

if(NOT TARGET yaml-cpp::yaml-cpp)  # Before 0.8.
  add_library(yaml-cpp::yaml-cpp ALIAS yaml-cpp)
endif()

# Only Spectra's own folder is shown to the compiler, so that the system's copy serves in conda too.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/spectra)
file(CREATE_LINK ${NASHNET_SPECTRA_FOLDER}/Spectra ${PROJECT_BINARY_DIR}/spectra/Spectra SYMBOLIC)
add_library(nashnet_spectra INTERFACE)
target_include_directories(nashnet_spectra SYSTEM INTERFACE ${PROJECT_BINARY_DIR}/spectra)

# libmatio is loaded on demand, by the name that linking it would have recorded.
find_library(NASHNET_MATIO_LIBRARY matio REQUIRED)
file(REAL_PATH ${NASHNET_MATIO_LIBRARY} matio_file)
string(REGEX MATCH "libmatio\\.so\\.[0-9]+" matio_soname ${matio_file})
