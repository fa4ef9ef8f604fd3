#pragma once

#include "eval/base/session.hpp"

#include <string>
#include <vector>

namespace simfil {

/// The files that a path, a folder or a pattern stands for, in the order of their names; at least
/// one. Neither a folder nor `**` follows links to folders, so no file comes twice and no walk
/// loops.
std::vector<std::string> listFiles(const Session& session, const std::string& path);

} // namespace simfil
