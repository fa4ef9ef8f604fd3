execute_process(COMMAND git rev-parse --short=12 HEAD WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
                OUTPUT_VARIABLE commit OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
if(NOT commit)
    set(commit unknown)
elseif(EXISTS ${PROJECT_SOURCE_DIR}/.git/logs/HEAD)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/.git/logs/HEAD)
endif()
configure_file(functions/build_info.cpp.in build_info.cpp)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/build_info.cpp
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

file(GLOB sources CONFIGURE_DEPENDS */*.cpp)
add_library(simfil_sql OBJECT ${sources} ${CMAKE_CURRENT_BINARY_DIR}/build_info.cpp)
simfil_expose_folder(simfil_sql)
# Headers only: the host brings its own SQLite.
target_include_directories(simfil_sql SYSTEM PUBLIC ${SQLite3_INCLUDE_DIRS})
target_link_libraries(simfil_sql PUBLIC simfil_eval PRIVATE Boost::headers)

# The same again for the static library, calling SQLite directly instead of through its table.
add_library(simfil_sql_core OBJECT ${sources} ${CMAKE_CURRENT_BINARY_DIR}/build_info.cpp)
simfil_expose_folder(simfil_sql_core)
target_compile_definitions(simfil_sql_core PUBLIC SQLITE_CORE)
target_include_directories(simfil_sql_core SYSTEM PUBLIC ${SQLite3_INCLUDE_DIRS})
target_link_libraries(simfil_sql_core PUBLIC simfil_eval PRIVATE Boost::headers)
set_target_properties(simfil_sql_core PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
