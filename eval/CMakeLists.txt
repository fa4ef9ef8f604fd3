file(GLOB sources CONFIGURE_DEPENDS */*.cpp)
add_library(simfil_eval OBJECT ${sources})
simfil_expose_folder(simfil_eval)
simfil_forbid_sqlite(simfil_eval)
target_link_libraries(simfil_eval
    PUBLIC simfil_parser fmt::fmt
    PRIVATE Boost::headers GEOS::geos_c GeographicLib::GeographicLib PCRE2::8BIT utf8proc::utf8proc
            simdjson::simdjson zstd::libzstd_shared PkgConfig::Packing PkgConfig::Yaml tomlplusplus::tomlplusplus
            Threads::Threads)
# Headers only: PROJ is loaded at first use.
target_include_directories(simfil_eval SYSTEM PRIVATE $<TARGET_PROPERTY:PROJ::proj,INTERFACE_INCLUDE_DIRECTORIES>)

# What a row passes through is compiled together, so that its calls can be inlined.
set_target_properties(simfil_eval PROPERTIES UNITY_BUILD_MODE GROUP)
foreach(source IN LISTS sources)
    if(source MATCHES "/eval/(base|json|values|documents|operations|vm)/[^/]*$")
        set_source_files_properties(${source} PROPERTIES UNITY_GROUP machine)
    elseif(source MATCHES "/eval/(expression|builtins|compiler)/[^/]*$")
        set_source_files_properties(${source} PROPERTIES UNITY_GROUP language)
    elseif(source MATCHES "/eval/(plan|index)/[^/]*$")
        set_source_files_properties(${source} PROPERTIES UNITY_GROUP index)
    elseif(source MATCHES "/eval/(files|formats|slurp)/[^/]*$")
        set_source_files_properties(${source} PROPERTIES UNITY_GROUP files)
    elseif(source MATCHES "/eval/(geometry|projection|regex)/[^/]*$")
        set_source_files_properties(${source} PROPERTIES UNITY_GROUP libraries)
    else()
        set_source_files_properties(${source} PROPERTIES UNITY_GROUP tools)
    endif()
endforeach()

# Boost.Geometry takes as long to compile as a whole batch.
set_source_files_properties(geometry/box_index.cpp PROPERTIES UNITY_GROUP rtree)

# A batch uses up GCC's usual allowance for inlining before it comes to the hot calls.
target_compile_options(simfil_eval PRIVATE $<$<CXX_COMPILER_ID:GNU>:--param=inline-unit-growth=200>)
