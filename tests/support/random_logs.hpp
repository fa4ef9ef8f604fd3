#pragma once

#include "support/files.hpp"
#include "support/random.hpp"

namespace simfil {

/// A log as programs write them, which knows its own records.
class RandomLog {
public:
    RandomLog(Random& random, std::size_t entries)
        : random_(random), lineEnd_(random.oneIn(4) ? "\r\n" : "\n") {
        const bool isMostlyJson = random.oneIn(4);
        while (entries-- > 0) {
            switch (isMostlyJson && !random.oneIn(20) ? 0 : random.below(8)) {
            case 0: addRecord("", record(""), ""); break;
            case 1: addRecord(prefix(), record(lineEnd_), suffix()); break;
            case 2: addText(); break;
            case 3: addCutRecord(); break;
            default: addRecord(prefix(), record(""), suffix());
            }
        }
    }

    std::string text;
    std::vector<Reading::Row> records;
    /// The lines that are neither blank nor part of a record.
    std::size_t otherLines = 0;

private:
    std::string prefix() {
        return random_.pick({"", "10:00:01 ERROR ", "[10:00:01] app.ERROR: failed ",
                             "\x1B[31mERROR\x1B[0m ", "\x1B[1;31m", "[{main}] it's ", "open { and ",
                             "close } and ", "got {} items ", "say \"hi ",
                             "  payload=", R"(ctx {"earlier": 1} )", "Jos\xE9 "});
    }

    std::string suffix() {
        return random_.pick({"", "", " []", "\x1B[0m", " took 3 ms", " in {main}", " }", " it's {",
                             " {took: 5ms}", " User{id:1}", " {retries: 3}", " \"x"});
    }

    /// With a line end, it is indented over several lines.
    std::string record(const std::string& lineEnd) {
        const std::string gap = lineEnd.empty() ? "" : lineEnd + "  ";
        return fmt::format(
            R"({{{0}"level": "{2}",{0}"id": {3},{0}"more": {4}{1}}})", gap, lineEnd,
            random_.pick({"error", "info"}), ++count_,
            random_.oneIn(3)
                ? fmt::format(R"([{0}{{"level": "inner"}},{0}{{{0}"a": 1{0}}}{0}])", gap)
                : random_.pick({"1.5", R"("}{ \" [")", R"({"user": {"id": 7}})", "{}"}));
    }

    void addLine(const std::string& line) {
        text += line + lineEnd_;
        line_ += 1 + std::ranges::count(line, '\n');
    }

    void addRecord(const std::string& before, const std::string& json, const std::string& after) {
        records.push_back({0, line_, json});
        // Such a brace could close a record that was cut before, which no reader can tell.
        addLine(before + json + (before.empty() && after == " }" ? "" : after));
    }

    void addText() {
        const std::string line = random_.pick(
            {"", "Traceback (most recent call last):", "    at run (app.js:1:2)", "if (x) {",
             "#0 {main}", "got {} items", "${HOME}", "it's \"odd", "a, b,"});
        otherLines += line.empty() ? 0 : 1;
        addLine(line);
    }

    void addCutRecord() {
        const std::string json = record("");
        addLine("10:00:02 " + json.substr(0, 1 + random_.below(json.size() - 1)));
        ++otherLines;
    }

    Random& random_;
    std::string lineEnd_;
    std::int64_t line_ = 1;
    int count_ = 0;
};

} // namespace simfil
