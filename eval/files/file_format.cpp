#include "eval/files/file_format.hpp"

#include "eval/base/error.hpp"
#include "text/utf8.hpp"

#include <algorithm>
#include <array>

namespace simfil {

namespace {

constexpr auto formatNames =
    std::to_array<std::string_view>({"featurecollection", "array", "jsonl", "json-seq", "document",
                                     "concatenated", "log", "yaml", "toml"});

constexpr auto jsonExtensions = std::to_array<std::string_view>(
    {".json", ".jsonl", ".ndjson", ".json5", ".jsonc", ".geojson", ".geojsonl", ".geojsons"});

std::string_view withoutPackingAndRotation(std::string_view name) {
    for (const std::string_view packing : {".gz", ".zst", ".zstd", ".xz"}) {
        if (name.ends_with(packing)) name.remove_suffix(packing.size());
    }
    const std::size_t stem = name.find_last_not_of("0123456789.-_") + 1;
    return stem < name.size() && !isDigit(name[stem]) && isDigit(name.back()) ? name.substr(0, stem)
                                                                              : name;
}

} // namespace

std::string_view nameOf(FileFormat format) {
    return format == FileFormat::Layer ? "layer" : formatNames[static_cast<std::size_t>(format)];
}

FileFormat formatNamed(std::string_view name) {
    const auto* found = std::ranges::find(formatNames, asciiLower(name));
    if (found != formatNames.end()) return static_cast<FileFormat>(found - formatNames.begin());
    fail<Fault::Usage>("there is no format '{}'; there are featurecollection, array, jsonl, "
                       "json-seq, document, concatenated, log, yaml and toml",
                       excerpt(name));
}

std::optional<FileFormat> formatByFileName(std::string_view path) {
    const std::string lower = asciiLower(path);
    const std::string_view name = withoutPackingAndRotation(lower);
    if (name.ends_with(".yaml") || name.ends_with(".yml")) return FileFormat::Yaml;
    if (name.ends_with(".toml")) return FileFormat::Toml;
    if (name.ends_with(".log")) return FileFormat::Log;
    const bool isJson = std::ranges::any_of(
        jsonExtensions, [&](std::string_view extension) { return name.ends_with(extension); });
    return isJson ? std::optional(FileFormat::Document) : std::nullopt;
}

} // namespace simfil
