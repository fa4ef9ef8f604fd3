#include "cli/line_reader.hpp"

#include "cli/console.hpp"
#include "eval/inspect/completion.hpp"
#include "system/process.hpp"
#include "system/terminal.hpp"

#include <clocale>
#include <set>

#ifdef SIMFIL_HAS_LIBEDIT
#include <histedit.h>

namespace simfil::cli {
namespace {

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
        const std::optional<std::string> home = os::homeFolder();
        if (home && (keyboard != stdin || os::isTerminal(os::Stream::Input)))
            historyFile_ = *home + "/.simfil_history";
        history(history_.get(), &event_, H_LOAD, historyFile_.c_str());
    }

    /// Gives nothing at the end.
    std::optional<std::string> read() {
        int length = 0;
        const char* line = el_gets(editor_.get(), &length);
        if (line == nullptr) {
            if (!historyFile_.empty()) os::writeAll(os::Stream::Errors, "\n");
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
        os::writeAll(os::Stream::Errors, "^C\n");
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
        os::writeAll(os::Stream::Errors,
                     lines + (count > mostListedCompletions ? "and more\n" : "\n"));
        return CC_REDISPLAY;
    }

    std::vector<std::string> sample_;
    Session session_;
    std::unique_ptr<Input> record_ = std::make_unique<Input>(session_, true);
    std::unique_ptr<History, decltype(&history_end)> history_{history_init(), history_end};
    std::unique_ptr<EditLine, decltype(&el_end)> editor_;
    HistEvent event_{};
    /// This is empty unless the queries come from a terminal.
    std::string historyFile_;
};

// NOLINTBEGIN(concurrency-mt-unsafe): the console's thread reads no locale.
/// libedit drops what is no character in the locale, and queries are UTF-8.
void useUtf8() {
    if (std::setlocale(LC_CTYPE, "C.UTF-8") == nullptr)
        static_cast<void>(std::setlocale(LC_CTYPE, ""));
}
// NOLINTEND(concurrency-mt-unsafe)

} // namespace

LineReader readLinesFrom(std::FILE* keyboard, std::vector<std::string> sample) {
    useUtf8();
    return [editor = std::make_shared<LineEditor>(keyboard, std::move(sample))] {
        return editor->read();
    };
}

} // namespace simfil::cli

#else

namespace simfil::cli {

/// The console of Windows edits a line, and keeps a history, by itself.
LineReader readLinesFrom(std::FILE* keyboard, std::vector<std::string> /*sample*/) {
    return [keyboard]() -> std::optional<std::string> {
        os::writeAll(os::Stream::Errors, "simfil> ");
        std::string line;
        for (int next = std::fgetc(keyboard); next != '\n'; next = std::fgetc(keyboard)) {
            if (next == EOF && line.empty()) return std::nullopt;
            if (next == EOF) break;
            line += static_cast<char>(next);
        }
        return std::string(trimAsciiSpace(line));
    };
}

} // namespace simfil::cli

#endif
