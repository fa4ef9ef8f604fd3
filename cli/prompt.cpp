#include "cli/prompt.hpp"

#include "cli/answer.hpp"
#include "cli/input_batches.hpp"
#include "cli/line_reader.hpp"
#include "cli/sample.hpp"
#include "system/process.hpp"
#include "system/terminal.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace simfil::cli {
namespace {

constexpr std::size_t mostCompletedBytes = std::size_t{256} << 10;

/// Gives standard input, unless that holds the data.
std::FILE* openKeyboard(const Options& options, StandardInput& input) {
    if (std::ranges::find(options.files, "-") == options.files.end()) return stdin;
    std::FILE* terminal = os::isTerminal(os::Stream::Input) ? nullptr : os::openTerminal();
    if (terminal == nullptr)
        fail<Fault::Usage>("-i needs a FILE, or else a terminal and data on standard input");
    input.keepAll();
    return terminal;
}

} // namespace

ExitCode runPrompt(Options options, Console& console) {
    if (std::ranges::any_of(options.files, isPipe))
        fail<Fault::Usage>(
            "-i reads its files again for each query; give a pipe as standard input");
    StandardInput input;
    std::FILE* keyboard = openKeyboard(options, input);
    input.rewind();
    Request request(options, console);
    for (InputBatches batches(request, listInput(request), {}, {}); !request.hasFailed();) {
        if (const Batch* batch = batches.next(); batch == nullptr || !batch->rows.empty()) break;
    }
    if (request.hasFailed()) return Failed;
    std::vector<std::string> sample = sampleOf(request, input, mostCompletedBytes).records;
    if (options.slurps) sample = {fmt::format("[{}]", fmt::join(sample, ","))};
    const LineReader readLine = readLinesFrom(keyboard, std::move(sample));

    os::goOnAfterInterrupt([] { Request::interrupt(); });
    for (options.query = options.query.value_or(""); options.query; options.query = readLine()) {
        if (options.query->empty()) continue;
        try {
            input.rewind();
            answer(options, console, input);
        } catch (const std::runtime_error& error) {
            console.say(messageOf(error));
        }
    }
    return Matched;
}

} // namespace simfil::cli
