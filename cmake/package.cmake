# What `cmake --install` and `cpack` deliver: the component "runtime" for people who run nashnet,
# and everything else for people who build on it.
set(share ${CMAKE_INSTALL_DATADIR})

add_custom_command(OUTPUT nashnet.1.gz
  COMMAND ${CMAKE_COMMAND} -DNASHNET=$<TARGET_FILE:nashnet> -DVERSION=${PROJECT_VERSION}
          -P ${CMAKE_CURRENT_LIST_DIR}/package/man_page.cmake
  DEPENDS nashnet cmake/package/man_page.cmake cmake/package/nashnet.1.in
  COMMENT "Writing the man page")
add_custom_target(nashnet_man_page ALL DEPENDS nashnet.1.gz)

install(TARGETS nashnet COMPONENT runtime)
install(FILES ${PROJECT_BINARY_DIR}/nashnet.1.gz
        DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT runtime)
install(FILES cmake/package/completion.bash RENAME nashnet
        DESTINATION ${share}/bash-completion/completions COMPONENT runtime)
install(FILES LICENSE RENAME copyright DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT runtime)
# Not under doc/, which slim systems leave out. The image is built without them.
install(DIRECTORY examples DESTINATION ${share}/nashnet COMPONENT runtime OPTIONAL
        REGEX "/(runs|build|__pycache__)$" EXCLUDE)
install(DIRECTORY proto DESTINATION ${share}/nashnet COMPONENT runtime
        FILES_MATCHING PATTERN *.proto)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The nashnet maintainers")
set(CPACK_PACKAGE_DESCRIPTION
    "Finds the Nash equilibrium of a game whose players run as separate processes, know\nonly their own cost, and hear only their in-neighbours on a directed graph.")
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Loaded on demand, so dpkg-shlibdeps does not see it.
string(REPLACE .so. "" CPACK_DEBIAN_PACKAGE_DEPENDS "${matio_soname}")
set(CPACK_DEBIAN_RUNTIME_PACKAGE_NAME nashnet)
set(CPACK_DEBIAN_RUNTIME_PACKAGE_SECTION science)
set(CPACK_DEBIAN_UNSPECIFIED_PACKAGE_NAME libnashnet-dev)
set(CPACK_DEBIAN_UNSPECIFIED_PACKAGE_SECTION libdevel)
include(CPack)
