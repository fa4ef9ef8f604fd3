// Tells the templates of Helm, Go and Jinja from malformed YAML.

#pragma once

#include <optional>
#include <string_view>

namespace simfil {

/// Gives the first of the lines `first` to `last`, counted from 0, in which an action such as `{{
/// .Name }}` stands outside quotes and comments.
std::optional<std::size_t> findTemplateLine(std::string_view text, std::size_t first,
                                            std::size_t last);

} // namespace simfil
