cmake_minimum_required(VERSION 3.22)

file(STRINGS VERSION version)
project(simfil VERSION ${version} LANGUAGES CXX
        DESCRIPTION "Query JSON, GeoJSON and GeoPackage data in SQLite")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS VERSION)

option(SIMFIL_TESTS "Build the tests, which need Catch2" OFF)
option(SIMFIL_FUZZERS "Build the libFuzzer targets, which need Clang" OFF)
option(SIMFIL_WERROR "Treat warnings as errors" OFF)
set(SIMFIL_SANITIZERS "" CACHE STRING "A list for -fsanitize=, such as address,undefined")

include(cmake/Compiler.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Layers.cmake)

add_subdirectory(system)
add_subdirectory(text)
add_subdirectory(parser)
add_subdirectory(eval)
add_subdirectory(sql)
add_subdirectory(extension)
add_subdirectory(cli)
include(cmake/Install.cmake)
include(cmake/PackageDeb.cmake)
if(SIMFIL_TESTS OR SIMFIL_FUZZERS)
    enable_testing()
    add_subdirectory(tests)
endif()
