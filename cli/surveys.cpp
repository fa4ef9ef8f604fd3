#include "cli/surveys.hpp"

#include "cli/input_batches.hpp"
#include "cli/text_table.hpp"
#include "eval/inspect/description.hpp"
#include "eval/operations/shape_reader.hpp"
#include "eval/operations/text.hpp"
#include "eval/output/svg_map.hpp"
#include "system/folders.hpp"

#include <fstream>

namespace simfil::cli {
namespace {

/// The context's document is the record.
std::size_t forEachMatch(Request& request, const std::function<void(Context&, Input&)>& visit) {
    const auto batches = InputBatches::ofMatches(request, true);
    const auto record = std::make_unique<Input>(request.session, true);
    Workspace workspace(request.session);
    std::size_t count = 0;
    while (const Batch* batch = batches->next()) {
        count += batch->rows.size();
        request.console.countMatches(batch->rows.size());
        for (const Record& row : batch->rows) {
            record->check(batch->textOf(row));
            Context& context = workspace.restart(row.size);
            context.document = &record->document();
            try {
                visit(context, *record);
            } catch (const Error& error) {
                throw inFile(error.inRecord(row.line), batch->fileName);
            }
        }
    }
    return count;
}

std::string textOfSample(const Description::Sample& sample) {
    std::string text = sample.text.value_or("");
    if (sample.number.is(Kind::Int)) appendInt(text, sample.number.integer());
    if (sample.number.is(Kind::Float)) appendJsonFloat(text, sample.number.real());
    return text;
}

/// `--svg *.geojson` must not cost the first file.
void refuseToOverwriteData(const std::string& path) {
    char first = '<';
    if (os::factsOf(path).kind == os::FileKind::Regular)
        std::ifstream(os::nativePath(path)) >> first;
    if (first != '<' && !path.ends_with(".svg"))
        fail<Fault::Usage>("--svg needs the name of the map, but '{}' holds something else", path);
}

} // namespace

std::size_t countMatches(Request& request) {
    const bool countsEachFile = request.options.printsPlaces;
    const auto batches = InputBatches::ofMatches(request, false);
    std::vector<std::pair<std::string_view, std::size_t>> counts;
    std::size_t total = 0;
    while (const Batch* batch = batches->next()) {
        total += batch->rows.size();
        request.console.countMatches(batch->rows.size());
        if (!countsEachFile || batch->rows.empty()) continue;
        if (counts.empty() || counts.back().first != batch->fileName)
            counts.emplace_back(batch->fileName, 0);
        counts.back().second += batch->rows.size();
    }
    for (const auto& [file, count] : counts)
        request.console.print(fmt::format("{}:{}\n", withoutControls(file), count));
    if (!countsEachFile && (total > 0 || !request.hasFailed()))
        request.console.print(fmt::format("{}\n", total));
    return total;
}

std::size_t describeMatches(Request& request) {
    Description description;
    const std::size_t count = forEachMatch(request, [&](Context& context, Input& record) {
        description.add(context, record.root(context));
    });
    TextTable table;
    for (const Description::Line& line : description.lines()) {
        table.addRow();
        table.set("path", line.path);
        table.set("types", line.types);
        table.set("rows", std::to_string(line.rows));
        table.set("min", textOfSample(line.least));
        table.set("max", textOfSample(line.greatest));
        table.set("example", textOfSample(line.example));
    }
    table.print(request.console);
    return count;
}

std::size_t drawMatches(Request& request, const std::string& mapFile) {
    refuseToOverwriteData(mapFile);
    const auto label =
        std::make_unique<BoundQuery>(request.session, QueryText{"properties.name or name", {}});
    SvgMap map;
    bool isBlank = true;
    const std::size_t count = forEachMatch(request, [&](Context& context, Input& record) {
        const Geometry* geometry = readShape(context, record.root(context));
        if (geometry == nullptr) return;
        isBlank = isBlank && geometry->isEmpty();
        label->machine().start(record);
        Value name;
        label->next(name);
        map.add(context, *geometry, name.isNull() ? "" : textOf(context, name), std::nullopt);
    });
    if (count == 0) return 0;
    if (isBlank) request.console.say("warning: no match has a geometry, so the map is blank");
    Workspace workspace(request.session);
    const std::string picture = map.render(workspace.restart(0));
    if (mapFile == "-") {
        request.console.print(withoutControls(picture, "\n"));
    } else if (!(std::ofstream(os::nativePath(mapFile), std::ios::binary)
                 << picture << std::flush)) {
        fail<Fault::Usage>("cannot write '{}': {}", mapFile,
                           std::generic_category().message(errno));
    }
    return count;
}

} // namespace simfil::cli
