// simfil 'properties{mag >= 4.5}.place' earthquakes.geojson
#include "cli/answer.hpp"
#include "cli/prompt.hpp"
#include "cli/request.hpp"
#include "eval/base/warning.hpp"
#include "system/process.hpp"
#include "system/terminal.hpp"

#include <algorithm>
#include <mutex>
#include <set>

namespace simfil::cli {
namespace {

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
        if (os::isTerminal(os::Stream::Input)) {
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
    simfil::os::prepareStandardStreams();
    simfil::os::endOnInterrupt(Console::eraseProgress);
    Console console;
    sendWarningsTo(console);
    ExitCode code = Matched;
    try {
        const auto parsed = parseOptions(simfil::os::argumentsOf(count, words));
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
