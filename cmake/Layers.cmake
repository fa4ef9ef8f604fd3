# Lets the target, and those that link it, include "<folder>/x.hpp". The project's root is on no
# include path, so a header from a layer that is not linked is not found.
function(simfil_expose_folder target)
    # There, a symbolic link takes rights that most users lack.
    if(CMAKE_HOST_WIN32)
        target_include_directories(${target} PUBLIC "${PROJECT_SOURCE_DIR}")
        return()
    endif()
    cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME folder)
    set(view "${CMAKE_CURRENT_BINARY_DIR}/include")
    file(MAKE_DIRECTORY "${view}")
    file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}" "${view}/${folder}" SYMBOLIC)
    target_include_directories(${target} PUBLIC "${view}")
endfunction()

# Makes including SQLite's headers, which lie on the system's path, an error in this target.
function(simfil_forbid_sqlite target)
    set(traps "${CMAKE_CURRENT_BINARY_DIR}/forbidden")
    foreach(header sqlite3.h sqlite3ext.h)
        file(CONFIGURE OUTPUT "${traps}/${header}" CONTENT "#error SQLite belongs in sql/\n")
    endforeach()
    target_include_directories(${target} PRIVATE "${traps}")
endfunction()
