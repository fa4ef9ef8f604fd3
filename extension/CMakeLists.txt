add_library(simfil_entry OBJECT entry.cpp registration.cpp)
simfil_expose_folder(simfil_entry)
target_link_libraries(simfil_entry PUBLIC simfil_sql)

add_library(simfil MODULE)
target_link_libraries(simfil PRIVATE simfil_entry simfil_sql simfil_eval simfil_parser simfil_text simfil_system Threads::Threads)
set_target_properties(simfil PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
                      LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
if(APPLE)
    set_target_properties(simfil PROPERTIES SUFFIX .dylib)
elseif(NOT WIN32)
    target_link_options(simfil PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
endif()

add_library(simfil_static STATIC entry.cpp registration.cpp)
simfil_expose_folder(simfil_static)
target_link_libraries(simfil_static PRIVATE simfil_sql_core simfil_eval simfil_parser simfil_text simfil_system)
# Tools that read compile_commands.json would otherwise go through each file twice.
set_target_properties(simfil_static PROPERTIES OUTPUT_NAME simfil EXPORT_COMPILE_COMMANDS OFF
                      ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
