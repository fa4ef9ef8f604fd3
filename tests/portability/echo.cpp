// It prints its arguments, a line each, and then its standard input, as the command receives them.
#include "system/process.hpp"
#include "system/terminal.hpp"

#include <array>

int main(int count, char** words) try {
    using namespace simfil::os;
    prepareStandardStreams();
    const std::vector<std::string> arguments = argumentsOf(count, words);
    for (const std::string& word : std::span(arguments).subspan(1))
        writeAll(Stream::Output, word + '\n');
    const File input = File::duplicateOf(Stream::Input);
    std::array<char, 4096> block{};
    while (const std::size_t size = input.read(block))
        writeAll(Stream::Output, {block.data(), size});
    return 0;
} catch (const std::exception&) {
    return 1;
}
