// The content of YAML scalars, from text whose lines end in LF. libfyaml 0.7 finds where they lie,
// but garbles some with doubled quotes, escaped line breaks or lines indented further.

#pragma once

#include <optional>
#include <string>

namespace simfil {

/// Decodes what stands between the quotes, and gives nothing for a bad escape. `quote` is zero for
/// a plain scalar.
std::optional<std::string> flowScalarContent(std::string_view source, char quote);

/// A block scalar as it was read.
struct BlockScalar {
    std::string content;
    /// How many bytes its lines take in the source.
    std::size_t size = 0;
};

/// The header is as `|` or `>2-`; the lines run on to the end of the stream. At the root, the
/// parent's indentation is -1.
BlockScalar readBlockScalar(std::string_view header, std::string_view lines, int parentIndentation);

/// Gives the indentation of the first of a block's lines that has text. It is SIZE_MAX, which no
/// line reaches, if that line belongs to the parent or there is none.
std::size_t detectedIndentation(std::string_view lines, int parentIndentation);

/// Moves past the first line, and gives it without its line break.
std::string_view takeYamlLine(std::string_view& rest);

/// Gives the text from its first line that is neither blank nor a comment.
std::string_view withoutLeadingYamlComments(std::string_view text);

/// Tells whether the text starts with `---` or `...` as a word.
bool startsWithYamlMarker(std::string_view text);

} // namespace simfil
