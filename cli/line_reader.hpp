#pragma once

#include <cstdio>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace simfil::cli {

/// It shows the prompt and gives the line that is typed, or nothing at the end.
using LineReader = std::function<std::optional<std::string>()>;

/// Where there is libedit, lines have a history, and Tab completes from the sample of records.
LineReader readLinesFrom(std::FILE* keyboard, std::vector<std::string> sample);

} // namespace simfil::cli
