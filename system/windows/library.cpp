#include "system/library.hpp"
#include "system/windows/win32.hpp"

#include <algorithm>

namespace simfil::os {

std::optional<Library> Library::open(const std::string& file) {
    std::wstring name = wide(file);
    std::ranges::replace(name, L'/', L'\\');
    // What a library with a path needs is then searched for beside it.
    const bool isAbsolute = name.starts_with(L"\\\\") || name.find(L":\\") == 1;
    HMODULE handle =
        LoadLibraryExW(name.c_str(), nullptr, isAbsolute ? LOAD_WITH_ALTERED_SEARCH_PATH : 0);
    return handle != nullptr ? std::optional(Library(handle)) : std::nullopt;
}

/// A library binds to those that it names, so a second copy cannot meet the host's.
std::optional<Library> Library::providing(const char* /*function*/) { return std::nullopt; }

void Library::keepOwnLoaded() noexcept {
    static const wchar_t inside = 0;
    HMODULE own = nullptr;
    GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                       &inside, &own);
}

std::vector<std::string> Library::fileNames(const std::string& library,
                                            std::span<const int> versions) {
    std::vector<std::string> names;
    for (const int version : versions)
        names.push_back("lib" + library + '-' + std::to_string(version) + ".dll");
    names.push_back("lib" + library + ".dll");
    return names;
}

std::string Library::lastFailure() {
    return std::system_category().message(static_cast<int>(GetLastError()));
}

void* Library::find(const char* function) const {
    return reinterpret_cast<void*>(GetProcAddress(static_cast<HMODULE>(handle_), function));
}

} // namespace simfil::os
