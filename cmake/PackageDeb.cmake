# The module lies in a folder that dlopen searches, so `.load simfil` finds it. cli/ adds the command.
install(TARGETS simfil LIBRARY DESTINATION lib/${CMAKE_LIBRARY_ARCHITECTURE}
        COMPONENT deb EXCLUDE_FROM_ALL)
set(CPACK_INSTALL_CMAKE_PROJECTS ${PROJECT_BINARY_DIR} ${PROJECT_NAME} deb /)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME sqlite-simfil)
set(CPACK_PACKAGE_CONTACT "simfil maintainers")
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "A loadable SQLite extension and a command for the simfil query language.
In the sqlite3 shell, start it with: .load simfil")
set(CPACK_DEBIAN_PACKAGE_SECTION database)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Loaded at first use, so no tool finds it among the needed libraries.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libproj25 | libproj22")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS sqlite3)
include(CPack)
