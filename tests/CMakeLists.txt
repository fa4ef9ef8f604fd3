set(evaluator simfil_eval simfil_parser simfil_text simfil_system)

if(SIMFIL_TESTS)
    find_package(Catch2 REQUIRED)
    add_library(simfil_catch_main OBJECT support/main.cpp)
    target_include_directories(simfil_catch_main PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
    target_link_libraries(simfil_catch_main PUBLIC Catch2::Catch2)

    # These two suites load the built library into a real connection, as a user's program does.
    file(GLOB sources CONFIGURE_DEPENDS sql/*/*.cpp extension/*.cpp)
    add_executable(sql_tests ${sources})
    add_executable(allocation_tests allocation/failures.cpp)
    foreach(suite sql_tests allocation_tests)
        target_link_libraries(${suite} PRIVATE simfil_catch_main SQLite3::SQLite3 fmt::fmt
                              simdjson::simdjson Threads::Threads ${CMAKE_DL_LIBS})
        target_compile_definitions(${suite} PRIVATE SIMFIL_LIBRARY="$<TARGET_FILE:simfil>"
                                   SIMFIL_SOURCE="${PROJECT_SOURCE_DIR}")
        add_dependencies(${suite} simfil)
    endforeach()
    # So that the library finds this suite's operator new.
    set_target_properties(allocation_tests PROPERTIES ENABLE_EXPORTS ON)

    file(GLOB sources CONFIGURE_DEPENDS system/*.cpp parser/*.cpp eval/*/*.cpp)
    add_executable(unit_tests ${sources})
    target_link_libraries(unit_tests PRIVATE simfil_catch_main ${evaluator} simdjson::simdjson)

    foreach(suite unit_tests sql_tests allocation_tests)
        add_test(NAME ${suite} COMMAND ${suite})
    endforeach()
    # Optimising the tests themselves would only make them slow to compile.
    foreach(target simfil_catch_main unit_tests sql_tests allocation_tests)
        target_compile_options(${target} PRIVATE -O0)
    endforeach()
endif()

if(SIMFIL_FUZZERS)
    file(GLOB sources CONFIGURE_DEPENDS fuzz/*.cpp)
    add_custom_target(fuzzers)
    foreach(source IN LISTS sources)
        cmake_path(GET source STEM name)
        add_executable(fuzz_${name} ${source})
        target_include_directories(fuzz_${name} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
        target_link_libraries(fuzz_${name} PRIVATE ${evaluator})
        target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
        add_dependencies(fuzzers fuzz_${name})
    endforeach()
endif()
