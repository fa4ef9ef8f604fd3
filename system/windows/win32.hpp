// What the files of the Windows side share.
#pragma once

#define WIN32_LEAN_AND_MEAN
#ifndef NOMINMAX
#define NOMINMAX
#endif
#include <windows.h>

#include <io.h>

#include <string>
#include <system_error>

namespace simfil::os {

inline std::wstring wide(std::string_view text) {
    const auto size = static_cast<int>(text.size());
    std::wstring converted(text.size(), L'\0');
    converted.resize(static_cast<std::size_t>(
        MultiByteToWideChar(CP_UTF8, 0, text.data(), size, converted.data(), size)));
    return converted;
}

inline std::string narrow(std::wstring_view text) {
    const auto size = static_cast<int>(text.size());
    std::string converted(3 * text.size(), '\0');
    converted.resize(static_cast<std::size_t>(WideCharToMultiByte(
        CP_UTF8, 0, text.data(), size, converted.data(), 3 * size, nullptr, nullptr)));
    return converted;
}

/// A long path works only in full, and with a mark before it.
inline std::wstring widePath(std::string_view path) {
    constexpr std::size_t longestPlainPath = 240;
    std::wstring given = wide(path);
    std::wstring full(GetFullPathNameW(given.c_str(), 0, nullptr, nullptr), L'\0');
    if (full.size() <= longestPlainPath) return given;
    full.resize(
        GetFullPathNameW(given.c_str(), static_cast<DWORD>(full.size()), full.data(), nullptr));
    if (full.starts_with(LR"(\\?\)") || full.starts_with(LR"(\\.\)")) return full;
    return full.starts_with(LR"(\\)") ? LR"(\\?\UNC)" + full.substr(1) : LR"(\\?\)" + full;
}

inline bool meansMissing(DWORD error) {
    return error == ERROR_FILE_NOT_FOUND || error == ERROR_PATH_NOT_FOUND ||
           error == ERROR_INVALID_NAME || error == ERROR_DIRECTORY;
}

/// It throws the thread's last error, in errno's terms where it has one of the usual causes.
inline void require(bool hasSucceeded) {
    if (hasSucceeded) return;
    const DWORD error = GetLastError();
    if (meansMissing(error))
        throw std::system_error(std::make_error_code(std::errc::no_such_file_or_directory));
    throw std::system_error(static_cast<int>(error), std::system_category());
}

// NOLINTNEXTLINE(performance-no-int-to-ptr): the C library keeps handles as integers.
inline HANDLE handleOf(int descriptor) {
    return reinterpret_cast<HANDLE>(_get_osfhandle(descriptor));
}

inline constexpr DWORD sharedWithAll = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;

} // namespace simfil::os
