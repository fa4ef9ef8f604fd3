#pragma once

#include "eval/files/inheritance.hpp"
#include "eval/files/pieces.hpp"
#include "eval/files/record_path.hpp"

namespace simfil {

/// Walks through JSON documents that follow each other, and cuts out the children of what a path
/// leads to in each. It holds one child at a time, and only a bounded part of anything else.
/// Between steps, offset 0 of the text lies between two children of the innermost open container,
/// or between two documents.
///
/// `open_` lists the containers around offset 0, outermost first. Those whose role is OnPath come
/// first, and the one at depth `i` is searched for the name `path_[i]`. A container that holds
/// records is always the last, since its children are cut and not entered.
class BranchCutter {
public:
    /// All three must outlast it.
    BranchCutter(TextWindow& text, const RecordPath& path, Scout& scout)
        : text_(text), path_(path), scout_(scout) {}

    /// Moves on, and adds at most one piece to the batch. Gives false at the end of the text.
    bool step(Batch& batch);
    /// Gives the error to report if the last step ended a document that lacks the path.
    std::optional<Error> takeMiss() { return std::exchange(miss_, {}); }

private:
    /// An array or object that the walk is inside of.
    struct Container {
        enum class Role : std::uint8_t { OnPath, HoldsRecords, Aside };

        Role role = Role::Aside;
        bool isObject = false;
        bool isEmptySoFar = true;
    };

    bool beginDocument(Batch& batch);
    void endDocument(Batch& batch);
    void takeChild(Batch& batch);
    std::string takeKey();
    void enterOrPass(bool isOnPath, std::string_view name, Batch& batch);
    void passBlanks();
    void closeContainer();
    [[nodiscard]] std::string describeMiss() const;

    TextWindow& text_;
    const RecordPath& path_;
    Scout& scout_;
    std::vector<Container> open_;
    bool hasBegun_ = false;
    std::optional<Error> miss_;

    // These tell of the document in hand.
    std::int64_t firstLine_ = 0;
    bool isFound_ = false;
    bool isDamaged_ = false;
    /// How many names of the path it has, the first byte of what they lead to, and the first names
    /// in that.
    std::size_t reached_ = 0;
    char reachedStart_ = 0;
    std::vector<std::string> namesThere_;
    /// The members of the object on the path that bear on its features, as far as it has been read.
    std::string inheritedMembers_;
    /// It is there from the start of an array of features to the end of the object that has it.
    std::optional<Inheritance> inheritance_;
};

} // namespace simfil
