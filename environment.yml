# Current libraries, for systems other than Debian 12. scripts/test-conda builds and tests in it.
# It also needs the headers of Spectra: conda-forge's spectralib, or the system's.
name: nashnet
channels:
  - conda-forge
  - nodefaults
dependencies:
  - cxx-compiler
  - cmake >=4
  - ninja
  - pkg-config
  - cli11 >=2.7
  - cppzmq >=4.11
  - eigen >=5
  - fmt >=12
  - gmock >=1.17
  - gtest >=1.17
  - libboost-devel >=1.91
  - libmatio
  - libprotobuf >=7
  - libsodium
  - libutf8proc
  - libzip
  - nlohmann_json >=3.12
  - pugixml >=1.15
  - spdlog >=1.17
  - yaml-cpp >=0.8
  - zeromq >=4.3.5
  - zlib
