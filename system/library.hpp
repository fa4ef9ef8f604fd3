#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

/// It marks a function that other programs look up in our library.
#ifdef _WIN32
#define SIMFIL_EXPORTED [[gnu::dllexport]]
#else
#define SIMFIL_EXPORTED [[gnu::visibility("default")]]
#endif

namespace simfil::os {

/// A library that is loaded at run time. It is never unloaded, since others may be using it.
class Library {
public:
    /// It takes a path, or a name that the system searches for.
    static std::optional<Library> open(const std::string& file);
    /// The one that already gives the process that function, if some does.
    static std::optional<Library> providing(const char* function);
    /// Keeps the library that this code lies in from being unloaded.
    static void keepOwnLoaded() noexcept;
    /// Gives the names that this system gives to the versions of a library, and last the name
    /// without one.
    static std::vector<std::string> fileNames(const std::string& library,
                                              std::span<const int> versions);
    /// It tells why the thread's last `open` or `find` failed.
    static std::string lastFailure();

    /// Gives null if it has no such function.
    [[nodiscard]] void* find(const char* function) const;

private:
    explicit Library(void* handle) : handle_(handle) {}

    void* handle_;
};

} // namespace simfil::os
