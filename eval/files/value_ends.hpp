// Finds where values end by brackets, quotes and comments alone. It judges nothing else.
#pragma once

#include "eval/files/text_window.hpp"

namespace simfil {

/// Gives the offset past white space, and past comments that are closed before the limit.
std::size_t skipBlanks(TextWindow& text, std::size_t from, std::size_t limit = TextWindow::npos);

/// Gives the end of the value that starts at the offset; npos if the stream or `limit` comes first.
std::size_t skipValue(TextWindow& text, std::size_t from, std::size_t limit = TextWindow::npos);

/// Gives the offset of the array in the member `features`, if the object at offset 0 is a
/// FeatureCollection.
std::optional<std::size_t> findFeatures(TextWindow& text, std::size_t limit);

/// Tells where the YAML document ends that starts at the offset; npos if that is past the limit.
std::size_t endOfYamlDocument(TextWindow& text, std::size_t from,
                              std::size_t limit = TextWindow::npos);

/// Tells whether the object at offset 0, which ends by the limit, has that member.
bool hasMember(TextWindow& text, std::string_view name, std::size_t limit);

/// Tells whether the text at offset 0 starts like JSON Lines, though its first lines may be bad.
bool looksLikeLines(TextWindow& text, std::size_t limit);

} // namespace simfil
