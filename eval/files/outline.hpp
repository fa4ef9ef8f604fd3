// Finds where values end by brackets, quotes and comments alone. It judges nothing else.
#pragma once

#include "eval/files/text_window.hpp"

namespace simfil {

/// Past white space, and comments that are closed before the limit.
std::size_t skipBlanks(TextWindow& text, std::size_t from, std::size_t limit = TextWindow::npos);

/// The end of the value that starts at the offset; npos if the stream or `limit` comes first.
std::size_t skipValue(TextWindow& text, std::size_t from, std::size_t limit = TextWindow::npos);

/// The offset of the array in the member `features`, if the object at offset 0 is a
/// FeatureCollection.
std::optional<std::size_t> findFeatures(TextWindow& text, std::size_t limit);

/// Where the YAML document ends that starts at the offset; npos if that is past the limit.
std::size_t endOfYamlDocument(TextWindow& text, std::size_t from,
                              std::size_t limit = TextWindow::npos);

/// Of the object at offset 0, which ends by the limit.
bool hasMember(TextWindow& text, std::string_view name, std::size_t limit);

/// Whether the text at offset 0 starts like JSON Lines, though its first lines may be bad.
bool looksLikeLines(TextWindow& text, std::size_t limit);

} // namespace simfil
