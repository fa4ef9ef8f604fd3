#include "cli/sample.hpp"

#include "cli/input_batches.hpp"
#include "system/folders.hpp"

namespace simfil::cli {

bool isPipe(const std::string& file) { return os::factsOf(file).kind == os::FileKind::Other; }

Sample sampleOf(const Request& request, const StandardInput& input, std::size_t mostBytes) {
    Options options = request.options;
    options.limits.threads = 1;
    Sample sample;
    sample.isCut = std::erase_if(options.files, isPipe) > 0 || !input.isKeptWhole();
    input.rewind();
    Request again(options, request.console);
    again.keepQuiet();
    InputBatches batches(again, listInput(again), {}, {});
    std::size_t size = 0;
    while (const Batch* batch = batches.next()) {
        for (const Record& row : batch->rows) {
            if (size >= mostBytes) {
                sample.isCut = true;
                return sample;
            }
            size += std::max<std::size_t>(row.size, 64);
            if (sample.records.empty()) sample.format = batch->format;
            // A comment at its end must not swallow what is put after it.
            if (row.isDocument()) sample.records.emplace_back(batch->textOf(row)) += '\n';
        }
    }
    return sample;
}

} // namespace simfil::cli
