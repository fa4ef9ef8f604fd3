#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace simfil {

enum class FileFormat : std::uint8_t {
    FeatureCollection,
    Array,
    Lines,
    Sequence,
    Document,
    Concatenated,
    Log,
    Yaml,
    Toml
};

std::string_view nameOf(FileFormat format);
/// Throws if there is none of that name.
FileFormat formatNamed(std::string_view name);

/// What the name of a file claims, in any letter case, and behind `.gz` or a rotation such as `.1`.
/// Any JSON counts as Document.
std::optional<FileFormat> formatByFileName(std::string_view path);

} // namespace simfil
