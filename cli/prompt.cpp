#include "cli/prompt.hpp"

#include "cli/answer.hpp"
#include "cli/input_batches.hpp"
#include "cli/sample.hpp"
#include "eval/inspect/completion.hpp"

#include <fmt/format.h>
#include <histedit.h>
#include <unistd.h>

#include <clocale>
#include <csignal>
#include <set>

namespace simfil::cli {
namespace {

constexpr std::size_t mostCompletedBytes = std::size_t{256} << 10;
constexpr std::size_t mostListedCompletions = 60;
constexpr int historyLength = 1000;

/// Reads lines with libedit. Tab completes from a sample of the data.
class LineEditor {
public:
    LineEditor(std::FILE* keyboard, std::vector<std::string> sample)
        : sample_(std::move(sample)), editor_(el_init("simfil", keyboard, stderr, stderr), el_end) {
        if (!editor_ || !history_) throw std::bad_alloc();
        EditLine* editor = editor_.get();
        el_set(editor, EL_CLIENTDATA, this);
        el_set(editor, EL_EDITOR, "emacs");
        el_set(editor, EL_SIGNAL, 1);
        el_set(editor, EL_PROMPT, +[](EditLine*) { return "simfil> "; });
        el_set(editor, EL_HIST, history, history_.get());
        el_set(
            editor, EL_ADDFN, "complete", "Complete from the data",
            +[](EditLine* own, int) -> unsigned char {
                LineEditor* self = nullptr;
                el_get(own, EL_CLIENTDATA, &self);
                try {
                    return self->complete();
                } catch (const std::exception&) {
                    return CC_ERROR;
                }
            });
        el_set(editor, EL_BIND, "^I", "complete", nullptr);
        // As a signal, Ctrl-C would be lost between two keys.
        el_set(editor, EL_SETTY, "-d", "-intr", nullptr);
        el_set(editor, EL_ADDFN, "drop-line", "Drop the line, or end on an empty one", dropLine);
        el_set(editor, EL_BIND, "^C", "drop-line", nullptr);
        history(history_.get(), &event_, H_SETSIZE, historyLength);
        history(history_.get(), &event_, H_SETUNIQUE, 1);
        // NOLINTNEXTLINE(concurrency-mt-unsafe): nothing changes the environment.
        const char* home = std::getenv("HOME");
        if (home != nullptr && ::isatty(fileno(keyboard)) != 0)
            historyFile_ = std::string(home) + "/.simfil_history";
        history(history_.get(), &event_, H_LOAD, historyFile_.c_str());
    }

    /// Nothing at the end.
    std::optional<std::string> read() {
        int length = 0;
        const char* line = el_gets(editor_.get(), &length);
        if (line == nullptr) {
            if (!historyFile_.empty()) writeAll(STDERR_FILENO, "\n");
            return std::nullopt;
        }
        std::string query(trimAsciiSpace(line));
        if (!query.empty()) {
            history(history_.get(), &event_, H_ENTER, query.c_str());
            history(history_.get(), &event_, H_SAVE, historyFile_.c_str());
        }
        return query;
    }

private:
    static unsigned char dropLine(EditLine* editor, int /*key*/) {
        const LineInfo* line = el_line(editor);
        const auto length = static_cast<int>(countCharacters({line->buffer, line->lastchar}));
        if (length == 0) return CC_EOF;
        el_cursor(editor, length);
        el_deletestr(editor, length);
        writeAll(STDERR_FILENO, "^C\n");
        return CC_REDISPLAY;
    }

    unsigned char complete() {
        const LineInfo* line = el_line(editor_.get());
        const std::string typed(line->buffer, line->cursor);
        std::set<std::string> members;
        std::set<std::string> others;
        std::size_t start = 0;
        for (const std::string& record : sample_) {
            if (record_->check(record)) continue;
            const Completions found = simfil::complete(session_, *record_, typed);
            if (!found.candidates.empty()) start = countCharacters(typed.substr(0, found.start));
            for (const auto& [text, kind] : found.candidates)
                (kind == "member" ? members : others).insert(withoutControls(text));
        }
        // A hundred functions would bury the data's own names.
        const std::set<std::string>& texts = members.empty() ? others : members;
        if (texts.empty()) return CC_ERROR;
        std::string common(texts.begin()->begin(),
                           std::ranges::mismatch(*texts.begin(), *texts.rbegin()).in1);
        common.resize(std::min(common.size(), findInvalidUtf8(common)));
        const std::size_t replaced = countCharacters(typed) - start;
        if (texts.size() > 1 && countCharacters(common) <= replaced) return list(texts);
        el_deletestr(editor_.get(), static_cast<int>(replaced));
        el_insertstr(editor_.get(), common.c_str());
        return CC_REFRESH;
    }

    static unsigned char list(const std::set<std::string>& texts) {
        std::string lines = "\n";
        std::size_t count = 0;
        for (auto text = texts.begin(); text != texts.end() && count++ < mostListedCompletions;
             ++text)
            lines.append(*text).append("  ");
        writeAll(STDERR_FILENO, lines + (count > mostListedCompletions ? "and more\n" : "\n"));
        return CC_REDISPLAY;
    }

    std::vector<std::string> sample_;
    Session session_;
    std::unique_ptr<Input> record_ = std::make_unique<Input>(session_, true);
    std::unique_ptr<History, decltype(&history_end)> history_{history_init(), history_end};
    std::unique_ptr<EditLine, decltype(&el_end)> editor_;
    HistEvent event_{};
    /// Empty unless the queries come from a terminal.
    std::string historyFile_;
};

/// Standard input, unless that holds the data.
std::FILE* openKeyboard(const Options& options, StandardInput& input) {
    if (std::ranges::find(options.files, "-") == options.files.end()) return stdin;
    std::FILE* terminal = ::isatty(STDIN_FILENO) == 0 ? std::fopen("/dev/tty", "re") : nullptr;
    if (terminal == nullptr)
        fail<Fault::Usage>("-i needs a FILE, or else a terminal and data on standard input");
    input.keepAll();
    return terminal;
}

// NOLINTBEGIN(concurrency-mt-unsafe): the console's thread reads no locale.
/// libedit drops what is no character in the locale, and queries are UTF-8.
void useUtf8() {
    if (std::setlocale(LC_CTYPE, "C.UTF-8") == nullptr)
        static_cast<void>(std::setlocale(LC_CTYPE, ""));
}
// NOLINTEND(concurrency-mt-unsafe)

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
    useUtf8();
    std::vector<std::string> sample = sampleOf(request, input, mostCompletedBytes).records;
    if (options.slurps) sample = {fmt::format("[{}]", fmt::join(sample, ","))};
    LineEditor editor(keyboard, std::move(sample));

    struct sigaction interrupt{};
    interrupt.sa_handler = [](int) { Request::interrupt(); };
    sigaction(SIGINT, &interrupt, nullptr);
    for (options.query = options.query.value_or(""); options.query; options.query = editor.read()) {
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
