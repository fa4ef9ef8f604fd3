# The wheel and the static library do without the command and what it needs.
find_package(CLI11 2.1 QUIET)
pkg_check_modules(Edit QUIET IMPORTED_TARGET libedit)
if(NOT CLI11_FOUND OR NOT (Edit_FOUND OR WIN32))
    message(STATUS "The command simfil is left out: it needs CLI11 and libedit")
    return()
endif()

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(simfil_command ${sources})
simfil_expose_folder(simfil_command)
target_link_libraries(simfil_command PRIVATE simfil_entry simfil_sql simfil_eval simfil_parser simfil_text simfil_system
                      SQLite3::SQLite3 CLI11::CLI11 $<TARGET_NAME_IF_EXISTS:PkgConfig::Edit> utf8proc::utf8proc Threads::Threads)
target_compile_definitions(simfil_command PRIVATE SIMFIL_VERSION="${PROJECT_VERSION}"
                           $<$<BOOL:${Edit_FOUND}>:SIMFIL_HAS_LIBEDIT>)
set_target_properties(simfil_command PROPERTIES OUTPUT_NAME simfil
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
# database.cpp calls SQLite before the extension's table of functions is there. CLI11 is slow to
# optimise, and gains nothing from it.
set_source_files_properties(database.cpp options.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_source_files_properties(options.cpp PROPERTIES COMPILE_OPTIONS -O0)

include(GNUInstallDirs)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS simfil.1)
file(ARCHIVE_CREATE OUTPUT ${CMAKE_CURRENT_BINARY_DIR}/simfil.1.gz
     PATHS ${CMAKE_CURRENT_SOURCE_DIR}/simfil.1 FORMAT raw COMPRESSION GZip)
foreach(component "" "COMPONENT;deb;EXCLUDE_FROM_ALL")
    install(TARGETS simfil_command RUNTIME DESTINATION ${CMAKE_INSTALL_BINDIR} ${component})
    install(FILES ${CMAKE_CURRENT_BINARY_DIR}/simfil.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 ${component})
endforeach()
