include(GNUInstallDirs)

install(TARGETS simfil simfil_static
        LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR} ARCHIVE DESTINATION ${CMAKE_INSTALL_LIBDIR})
install(FILES extension/simfil.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})

# Paths start from the file's own folder, since `cmake --install --prefix` comes after this.
# SQLite is not required: the program brings its own.
file(RELATIVE_PATH headers ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
file(CONFIGURE OUTPUT simfil.pc @ONLY CONTENT [[
libdir=${pcfiledir}/..
includedir=${libdir}/@headers@

Name: simfil
Description: @PROJECT_DESCRIPTION@
Version: @PROJECT_VERSION@
Requires: fmt geographiclib geos libfyaml libisal liblzma libpcre2-8 libutf8proc libzstd simdjson yaml-0.1 @toml_module@
Cflags: -I${includedir}
Libs: -L${libdir} -lsimfil -lstdc++ -lm -ldl -pthread
]])
install(FILES ${PROJECT_BINARY_DIR}/simfil.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
