#include "system/library.hpp"

#include <dlfcn.h>

namespace simfil::os {

namespace {

constexpr int privately = RTLD_NOW | RTLD_LOCAL;

} // namespace

std::optional<Library> Library::open(const std::string& file) {
    void* handle = dlopen(file.c_str(), privately);
    return handle != nullptr ? std::optional(Library(handle)) : std::nullopt;
}

std::optional<Library> Library::providing(const char* function) {
    Dl_info provider{};
    const void* address = dlsym(RTLD_DEFAULT, function);
    if (address == nullptr || dladdr(address, &provider) == 0) return std::nullopt;
    void* handle = dlopen(provider.dli_fname, privately | RTLD_NOLOAD);
    return Library(handle != nullptr ? handle : dlopen(nullptr, privately));
}

void Library::keepOwnLoaded() noexcept {
    if (Dl_info own{}; dladdr(&privately, &own) != 0)
        dlopen(own.dli_fname, privately | RTLD_NOLOAD | RTLD_NODELETE);
}

std::vector<std::string> Library::fileNames(const std::string& library,
                                            std::span<const int> versions) {
    const auto name = [&](const std::string& version) {
#ifdef __APPLE__
        return "lib" + library + version + ".dylib";
#else
        return "lib" + library + ".so" + version;
#endif
    };
    std::vector<std::string> names;
    for (const int version : versions) names.push_back(name('.' + std::to_string(version)));
    names.push_back(name(""));
    return names;
}

std::string Library::lastFailure() {
    // NOLINTNEXTLINE(concurrency-mt-unsafe): the message is kept for each thread.
    const char* cause = dlerror();
    return cause != nullptr ? cause : "no cause is known";
}

void* Library::find(const char* function) const { return dlsym(handle_, function); }

} // namespace simfil::os
