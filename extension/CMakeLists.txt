add_library(simfil MODULE entry.cpp registration.cpp)
simfil_expose_folder(simfil)
target_link_libraries(simfil PRIVATE simfil_sql simfil_eval simfil_parser Threads::Threads)
set_target_properties(simfil PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
                      LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
# nodelete: SQLite unloads an extension whose start failed, while its functions stay registered.
target_link_options(simfil PRIVATE
    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map LINKER:-z,nodelete)
