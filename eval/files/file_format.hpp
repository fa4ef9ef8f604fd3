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
    Toml,
    /// The features of a layer in a database, which only the command reads as a file.
    Layer,
};

/// Tells whether such a file holds nothing but JSON, as far as it is sound.
constexpr bool isAllJson(FileFormat format) {
    return format != FileFormat::Log && format != FileFormat::Yaml && format != FileFormat::Toml;
}

std::string_view nameOf(FileFormat format);
/// Throws if there is none of that name.
FileFormat formatNamed(std::string_view name);

/// What the name of a file claims, in any letter case, and behind `.gz` or a rotation such as `.1`.
/// Any JSON counts as Document.
std::optional<FileFormat> formatByFileName(std::string_view path);

} // namespace simfil
