// Finds the records in a log by the grammar of JSON and JSON5, without reading their content.
#pragma once

#include <string_view>
#include <vector>

namespace simfil {

/// One entry of a log, and the record in it.
struct LogEntry {
    /// One line without its line break, or the lines of a record that runs over several. It ends
    /// right after such a record if another follows in its last line.
    std::string_view lines;
    /// The record in them; empty if there is none.
    std::string_view object;
    /// This tells whether lines after the end of the text could still change it.
    bool isOpen = false;
};

/// Gives the entries of a text of whole lines, in time linear in its size.
///
/// The text must outlast it, and all offsets count from its start. Only `followedUpTo_`, which
/// never falls, and `knownToClose_` carry over from one entry to the next; they keep the time
/// linear.
class LogScanner {
public:
    LogScanner(std::string_view text, char lineBreak) : text_(text), lineBreak_(lineBreak) {}

    /// The offsets must rise, and each must be where an entry ends or a line starts.
    LogEntry entryAt(std::size_t start);

private:
    /// How far an object reaches, or the JSON that it starts with.
    struct Reach {
        std::size_t end = 0;
        bool isClosed = false;
    };
    enum class Expected : std::uint8_t { Key, Colon, Value, Comma };

    Reach reachOfObject(std::size_t brace, std::size_t limit);
    bool takeToken(std::string_view text, std::size_t& at, Expected& expected);
    [[nodiscard]] std::size_t limitFor(std::size_t brace, std::size_t lineEnd) const;
    [[nodiscard]] LogEntry entryOfSeveralLines(std::size_t start, std::string_view object) const;

    std::string_view text_;
    char lineBreak_;
    /// The brackets that are open in the object in hand, and its objects of several lines so far.
    std::vector<std::size_t> open_;
    std::vector<std::size_t> closed_;
    std::size_t latestBreak_ = 0;
    /// An object that never closed has been followed up to here. Of the braces before that, only
    /// these, in rising order, close in a later line.
    std::size_t followedUpTo_ = 0;
    std::vector<std::size_t> knownToClose_;
};

/// Tells whether the text starts with what may follow a value inside an object.
bool mayContinueObject(std::string_view next);

/// Where the first entry starts that the end of these whole lines leaves open; npos if none does.
std::size_t startOfOpenEntry(std::string_view lines, char lineBreak);

/// Tells whether the object's first key stands in quotes, which hardly happens in text by chance.
bool hasQuotedKey(std::string_view object);

} // namespace simfil
