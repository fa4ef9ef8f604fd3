#include "eval/base/arena.hpp"

#include "support/catch.hpp"

using simfil::Arena;

TEST_CASE("rewinding an arena frees what came after the mark, unless it is pinned") {
    const simfil::Limits limits;
    Arena arena(limits);
    const std::string_view first = arena.copy("first");
    const Arena::Mark mark = arena.mark();
    const auto owned = std::make_shared<int>();
    arena.own(owned, 100);
    arena.allocate(1 << 20);

    SECTION("not pinned") {
        arena.rewind(mark);
        CHECK(arena.mark() == mark);
        CHECK(owned.use_count() == 1);
    }
    SECTION("pinned") {
        arena.pin();
        arena.rewind(mark);
        CHECK(owned.use_count() == 2);
    }
    CHECK(first == "first");
}

TEST_CASE("an arena refuses to grow past the memory limit") {
    simfil::Limits limits;
    limits.memory = 1000;
    Arena arena(limits);
    arena.allocate(600);
    CHECK_THROWS_AS(arena.allocate(600), simfil::Error);
    CHECK_THROWS_AS(arena.own(std::make_shared<int>(), 600), simfil::Error);
    arena.reset();
    CHECK(arena.allocate(1000) != nullptr);
}

TEST_CASE("repeated joining takes linear room and leaves earlier strings alone") {
    const simfil::Limits limits;
    Arena arena(limits);
    std::string_view text;
    for (int i = 0; i < 10'000; ++i) text = arena.concatenate(text, "abc");
    CHECK(arena.mark() < text.size() * 10);
    const std::string_view one = arena.concatenate(text, "1");
    const std::string_view two = arena.concatenate(text, "2");
    CHECK(one.ends_with("c1"));
    CHECK(two.ends_with("c2"));
}
