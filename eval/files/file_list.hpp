#pragma once

#include "eval/base/session.hpp"

#include <string>
#include <vector>

namespace simfil {

/// Which of the files that a path stands for are read.
struct FileChoice {
    /// Patterns for the names, or the paths below the folder, of files and folders to leave out.
    std::vector<std::string> excluded = {};
    /// Even so, no wildcard leads into `.git`.
    bool takesHidden = false;
};

/// Gives the files that a path, a folder or a pattern stands for, in the order of their names; at
/// least one, unless all are excluded. Neither a folder nor `**` follows links to folders, so no
/// file comes twice and no walk loops. A folder that cannot be listed stands among them, so that
/// opening it says why.
std::vector<std::string> listFiles(const Session& session, const std::string& given,
                                   const FileChoice& choice = {});

} // namespace simfil
