#include "eval/inspect/libraries.hpp"

#include "eval/documents/text_indexer.hpp"
#include "eval/files/decoders.hpp"
#include "eval/formats/conversion.hpp"
#include "eval/geometry/geodesic.hpp"
#include "eval/geometry/geos.hpp"
#include "eval/projection/proj.hpp"
#include "eval/regex/regex.hpp"

#include <boost/version.hpp>
#include <utf8proc.h>

namespace simfil {

std::string describeLibraries() {
    return fmt::format("simdjson: {}\nSIMD kernel: {}\nPCRE2: {}\nGEOS: {}\nGeographicLib: "
                       "{}\nPROJ: {}\nutf8proc: {}\n{}\n{}\ntoml++: {}\nBoost: {}.{}\nfmt: {}.{}",
                       TextIndexer::libraryVersion(), TextIndexer::kernelName(),
                       Regex::libraryVersion(), GEOSversion(), geodesicLibraryVersion(),
                       describeProj(), utf8proc_version(), describePackingLibraries(),
                       describeYamlLibraries(), tomlLibraryVersion(), BOOST_VERSION / 100'000,
                       BOOST_VERSION / 100 % 1000, FMT_VERSION / 10'000, FMT_VERSION / 100 % 100);
}

} // namespace simfil
