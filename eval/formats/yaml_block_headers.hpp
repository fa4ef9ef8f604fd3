// Finds the headers of YAML's block scalars, such as `|` and `>2-`, without parsing.

#pragma once

#include <string>

namespace simfil {

/// Gives the first word of the line that could be a header and that only a comment follows, if any.
std::string_view blockHeaderIn(std::string_view line);

/// Gives the text with a letter in place of the `|` or `>` of each block scalar that has no
/// content. libfyaml 0.7 would take the lines after such a block for its content. A letter that
/// lands in a comment or in another scalar does not change the structure.
std::string withEmptyBlocksMasked(std::string_view text);

} // namespace simfil
