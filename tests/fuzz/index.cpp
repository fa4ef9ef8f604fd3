// Blocks, directory lines and a manifest that anyone could have written, with valid checksums.

#include "eval/index/merge.hpp"
#include "eval/index/search.hpp"
#include "fuzz/harness.hpp"

#include <map>

using namespace simfil;
using namespace simfil::index;

namespace {

class ForgedStorage final : public Storage {
public:
    void writeBlock(const Segment& segment, const BlockEntry& entry,
                    std::string_view bytes) override {
        blocks[entry.id] = bytes;
        directory[segment.firstBlock].push_back(entry);
    }

    bool readBlock(BlockId id, std::string& bytes) override {
        if (blocks.contains(id)) bytes = blocks[id];
        return blocks.contains(id);
    }

    std::optional<BlockEntry> blockBefore(const Segment& segment, std::string_view term) override {
        std::optional<BlockEntry> last;
        for (const BlockEntry& entry : directory[segment.firstBlock]) {
            if (entry.firstTerm < term) last = entry;
        }
        return last;
    }

    void eraseTakenBlocks(const Segment& segment, std::string_view) override {
        blocks.erase(blocks.lower_bound(segment.firstBlock),
                     blocks.lower_bound(segment.startBlock()));
        std::erase_if(directory[segment.firstBlock],
                      [&](const BlockEntry& it) { return it.id < segment.startBlock(); });
    }

    bool readMapPart(std::uint64_t part, std::string& bytes) override {
        seal(bytes.assign(LiveRows::rowsPerPart / 8, '\xDB'), part);
        return part == 0;
    }
    void writeMapPart(std::uint64_t, std::string_view) override {}
    std::vector<RowNumber> rowsWithKeys(RowNumber first, RowNumber) override { return {first + 1}; }

    std::map<BlockId, std::string> blocks;
    std::map<BlockId, std::vector<BlockEntry>> directory;
};

std::string_view takePart(std::string_view& bytes) {
    const std::string_view part = bytes.substr(0, bytes.find("\xFE\xFE"));
    bytes.remove_prefix(std::min(part.size() + 2, bytes.size()));
    return part;
}

} // namespace

void fuzzOne(std::string_view bytes) {
    try {
        std::string part(takePart(bytes));
        seal(part, 0);
        Manifest manifest =
            Manifest::decoded(part, static_cast<std::int64_t>(1 + (bytes.size() % 2)));
        if (manifest.nextRow > 1'000'000) return;
        Paths paths;
        for (std::string_view rest = takePart(bytes); rest.size() >= 3; rest.remove_prefix(3)) {
            paths.restore(rest[0], rest[1], rest.substr(2, 1));
        }
        ForgedStorage storage;
        for (BlockId id = 1; bytes.size() > 4; ++id) {
            const Segment segment{static_cast<BlockId>(bytes[0] & 7)};
            const BlockEntry entry{
                id + static_cast<BlockId>(bytes[1] & 1),
                std::string(bytes.substr(4, static_cast<std::size_t>(bytes[3] & 15))),
                static_cast<std::uint64_t>(bytes[1])};
            bytes.remove_prefix(2);
            seal(part = takePart(bytes), entry.id);
            storage.writeBlock(segment, entry, part);
        }

        const Condition numbers =
            Condition::ofNode({{PathStep::Kind::AnyDepth, {}}, {PathStep::Kind::Member, "a"}},
                              {0, {{Value::ofInt(1), {}}}});
        const Condition condition = Condition::anyOf(
            {Condition::allOf({numbers, Condition::ofNode({{PathStep::Kind::AnyChild, {}}},
                                                          ValueTest::anything())}),
             Condition::ofBoxes({{-1, -1, 5, 5}})});
        Budget budget(fuzzSession());
        budget.lift();
        if (const auto lookup = lookupFor(condition, paths, budget, true)) {
            Searcher searcher(storage, budget, manifest);
            searcher.findSome(*lookup, 3);
            searcher.findAll(*lookup, 40);
        }
        LiveRows live(storage, manifest);
        Merger merger(storage, budget, manifest, live);
        merger.beginWithAll();
        for (int slice = 0; slice < 8; ++slice) merger.advance(1);
    } catch (const Error& error) {
        require(error.fault() == Fault::Damage);
    }
}
