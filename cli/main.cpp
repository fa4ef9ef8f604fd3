// simfil 'properties{mag >= 4.5}.place' earthquakes.geojson
#include "cli/answer.hpp"
#include "cli/prompt.hpp"
#include "cli/request.hpp"
#include "eval/base/warning.hpp"

#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <mutex>
#include <set>

namespace simfil::cli {
namespace {

/// The shell is to see that the signal ended us, also where our parent ignores it.
void endQuietlyOnSignals() {
    static_cast<void>(std::signal(SIGPIPE, SIG_DFL));
    // A limit on the size of files is then an error like a full disk.
    static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
    static_cast<void>(std::signal(SIGINT, [](int number) {
        Console::eraseProgress();
        static_cast<void>(std::signal(number, SIG_DFL));
        static_cast<void>(std::raise(number));
    }));
}

/// Each thread comes upon the same cause, so a warning is said only once.
void sendWarningsTo(Console& console) {
    static Console& target = console;
    offerWarningSink([](const char* message) {
        static std::mutex mutex;
        static std::set<std::string> said;
        const std::scoped_lock lock(mutex);
        if (said.insert(message).second) target.say(message);
    });
}

ExitCode run(const Options& options, Console& console) {
    if (options.prompts) return runPrompt(options, console);
    StandardInput input;
    if (std::ranges::find(options.files, "-") != options.files.end()) {
        if (::isatty(STDIN_FILENO) != 0) {
            console.say("reading standard input; give a FILE after the query, or end the input "
                        "with Ctrl-D");
            console.hideProgress();
        }
        input.keepStart(console);
    }
    return answer(options, console, input);
}

} // namespace
} // namespace simfil::cli

int main(int count, char** words) {
    using namespace simfil::cli;
    endQuietlyOnSignals();
    Console console;
    sendWarningsTo(console);
    ExitCode code = Matched;
    try {
        const auto parsed = parseOptions(count, words);
        if (const auto* options = std::get_if<Options>(&parsed)) {
            code = run(*options, console);
        } else {
            console.print(std::get<std::string>(parsed));
        }
    } catch (const std::exception& error) {
        console.say(messageOf(error));
        code = Failed;
    }
    console.exit(code);
}
