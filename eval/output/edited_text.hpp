#pragma once

#include "eval/values/context.hpp"

#include <functional>
#include <map>
#include <string>

namespace simfil {

/// The places that a query compiled for nodes or for places has led to.
class EditedPlaces {
public:
    /// Members that are to be made in one object, in the order in which they were first reached.
    struct NewMembers {
        struct Member;

        std::vector<Member> members;
        std::map<std::string, std::size_t, std::less<>> positions;
        /// The object is itself set to a value, which wins over any members.
        bool isSet = false;
    };

    /// Takes one of the query's values. Gives false if that is computed and true, and so is no
    /// place.
    bool add(Context& context, const Value& value);

    [[nodiscard]] bool isEmpty() const { return nodes.empty() && additions.empty(); }
    [[nodiscard]] bool hasRoot() const { return std::ranges::find(nodes, 0) != nodes.end(); }

    /// The nodes are in any order, and may repeat.
    std::vector<NodeId> nodes;
    std::map<NodeId, NewMembers> additions;

private:
    std::size_t footprint_ = 0;
};

/// A member that is to be made, with those to be made inside it.
struct EditedPlaces::NewMembers::Member {
    std::string name;
    NewMembers inside;
};

/// Gives the value that takes a node's place, or for null that of a new member. It has to last only
/// until the next call.
using Replacement = std::function<Value(const Value& node)>;

/// Gives the text of the context's document with the places set, or removed if there is no
/// replacement. Every other byte stays. Of nested nodes the outer one counts, and with a member go
/// all others of its name. The root can only be replaced. If the document was rewritten from JSON5,
/// `original` may give that text to be edited instead.
std::string editedText(Context& context, EditedPlaces places, const Replacement& replacement,
                       std::optional<std::string_view> original = std::nullopt);

/// Throws for a query that gave such a value where it should have led to a place.
[[noreturn]] void refuseComputedPlace(std::string_view editor, std::string_view query,
                                      const Value& value);

} // namespace simfil
