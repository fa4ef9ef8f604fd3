if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# Compiling files in batches takes a third of the time, and lets calls between them be inlined.
option(CMAKE_UNITY_BUILD "Compile source files in batches" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 24)

# Without contraction, arithmetic gives the same floats on every processor.
add_compile_options(-Wall -Wextra -ffp-contract=off)
# This would merge the two words of a Value into the wide loads that its assignment avoids.
add_compile_options(-fno-tree-slp-vectorize)
# GCC 12 sees an overlap in every "literal" + std::string (its bug 105651).
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    add_compile_options(-Wno-restrict)
endif()
# Clang 19 reports that libstdc++ 12 calls a deprecated function of its own in std::stable_sort.
if(CMAKE_CXX_COMPILER_ID STREQUAL Clang)
    add_compile_options(-Wno-deprecated-declarations)
endif()
if(SIMFIL_WERROR)
    add_compile_options(-Werror)
endif()
if(SIMFIL_SANITIZERS)
    add_compile_options(-fsanitize=${SIMFIL_SANITIZERS} -fno-sanitize-recover=all
                        -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS)
    add_link_options(-fsanitize=${SIMFIL_SANITIZERS})
endif()
if(SIMFIL_FUZZERS)
    add_compile_options(-fsanitize=fuzzer-no-link)
endif()
