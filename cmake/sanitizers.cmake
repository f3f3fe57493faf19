set(NASHNET_SANITIZE "" CACHE STRING "A value for -fsanitize, such as address,undefined")
# The rest is compiled exactly as in a release, so ccache has it already.
set(NASHNET_SANITIZED_FILES
    "/units/(method|proto|transport|agent|coordinator|api)\\.cpp$|/tests/runtime/"
    CACHE STRING "Matches the units and test files that are instrumented; . for all")

if(NASHNET_SANITIZE)
  add_link_options(-fsanitize=${NASHNET_SANITIZE})
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # As two shared libraries, the second ignores log_path.
    add_link_options(-static-libasan -static-libubsan)
  endif()
endif()

# Instruments those of the given source files that NASHNET_SANITIZED_FILES names.
function(nashnet_sanitize)
  foreach(source IN LISTS ARGN)
    if(NASHNET_SANITIZE AND source MATCHES "${NASHNET_SANITIZED_FILES}")
      set_property(SOURCE ${source} PROPERTY SKIP_PRECOMPILE_HEADERS ON)
      # Optimising instrumented code takes longer than the tests would gain.
      set_property(SOURCE ${source} APPEND PROPERTY COMPILE_OPTIONS
                   -fsanitize=${NASHNET_SANITIZE} -fno-sanitize-recover=all -O0 -g1)
      if(NASHNET_SANITIZE STREQUAL thread AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
        # It cannot follow Asio's fences, which order nothing in a loop of one thread.
        set_property(SOURCE ${source} APPEND PROPERTY COMPILE_OPTIONS -Wno-tsan)
      endif()
    endif()
  endforeach()
endfunction()
