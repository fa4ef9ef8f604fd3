#include "eval/geometry/system.hpp"

#include "text/utf8.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>

namespace simfil {
namespace {

/// The codes from `first` to `last`, both included.
struct CodeRange {
    int first;
    int last;
};

/// These come from EPSG's data set, version 10.076, and Esri's two blocks. A range may span codes
/// that are unassigned or name no horizontal system. A test compares them with PROJ's database.
constexpr auto codesInDegrees = std::to_array<CodeRange>(
    {{3819, 3824},      {3888, 3889},   {3906, 3906},   {4001, 4025},   {4027, 4036},
     {4040, 4047},      {4052, 4055},   {4074, 4081},   {4120, 4216},   {4218, 4388},
     {4463, 4466},      {4469, 4470},   {4472, 4472},   {4475, 4483},   {4490, 4490},
     {4555, 4558},      {4600, 4646},   {4657, 4765},   {4801, 4806},   {4808, 4809},
     {4813, 4815},      {4817, 4818},   {4820, 4820},   {4823, 4824},   {4883, 4900},
     {4903, 5013},      {5132, 5132},   {5228, 5233},   {5245, 5246},   {5251, 5252},
     {5263, 5264},      {5323, 5324},   {5340, 5342},   {5353, 5354},   {5359, 5360},
     {5364, 5365},      {5370, 5381},   {5392, 5393},   {5451, 5451},   {5464, 5464},
     {5467, 5467},      {5488, 5489},   {5498, 5500},   {5524, 5527},   {5545, 5546},
     {5560, 5561},      {5592, 5593},   {5628, 5628},   {5681, 5681},   {5830, 5830},
     {5885, 5886},      {5942, 5942},   {6134, 6135},   {6144, 6144},   {6207, 6207},
     {6310, 6311},      {6318, 6325},   {6349, 6349},   {6364, 6365},   {6649, 6649},
     {6667, 6668},      {6696, 6700},   {6705, 6706},   {6782, 6783},   {6881, 6883},
     {6892, 6892},      {6894, 6894},   {6917, 6917},   {6979, 6983},   {6986, 6990},
     {7034, 7042},      {7072, 7073},   {7084, 7088},   {7133, 7139},   {7372, 7373},
     {7404, 7404},      {7406, 7406},   {7408, 7410},   {7414, 7414},   {7423, 7423},
     {7657, 7686},      {7797, 7798},   {7816, 7816},   {7843, 7844},   {7880, 7881},
     {7885, 7886},      {7900, 7931},   {8042, 8043},   {8085, 8086},   {8231, 8255},
     {8349, 8351},      {8360, 8360},   {8399, 8431},   {8449, 8449},   {8542, 8545},
     {8684, 8685},      {8694, 8699},   {8817, 8818},   {8860, 8902},   {8906, 8907},
     {8916, 8949},      {8972, 9019},   {9053, 9075},   {9139, 9140},   {9147, 9148},
     {9152, 9153},      {9183, 9184},   {9248, 9248},   {9251, 9251},   {9253, 9253},
     {9267, 9267},      {9286, 9294},   {9299, 9299},   {9308, 9309},   {9332, 9333},
     {9364, 9364},      {9372, 9372},   {9379, 9384},   {9403, 9403},   {9422, 9453},
     {9462, 9470},      {9474, 9475},   {9500, 9547},   {9656, 9657},   {9695, 9696},
     {9701, 9707},      {9723, 9739},   {9754, 9758},   {9763, 9763},   {9776, 9785},
     {9866, 9866},      {9871, 9871},   {9883, 9893},   {9907, 9907},   {9924, 9924},
     {9939, 9939},      {9948, 9950},   {9964, 9964},   {9969, 9969},   {9974, 9974},
     {9989, 9990},      {20001, 20001}, {20033, 20041}, {20043, 20043}, {37'000, 37'999},
     {104'000, 104'999}});

/// Those of the codes in degrees that lie on an earth-centred ellipsoid, count from Greenwich, and
/// that PROJ moves by less than five metres on the way to WGS 84.
constexpr auto codesOnWgs84 = std::to_array<CodeRange>(
    {{3823, 3889},     {4017, 4017},     {4019, 4019},     {4023, 4023},     {4030, 4033},
     {4040, 4040},     {4046, 4046},     {4074, 4081},     {4126, 4126},     {4130, 4130},
     {4133, 4133},     {4140, 4140},     {4148, 4148},     {4151, 4152},     {4163, 4163},
     {4166, 4167},     {4170, 4173},     {4176, 4176},     {4180, 4180},     {4189, 4190},
     {4258, 4258},     {4269, 4269},     {4283, 4283},     {4326, 4379},     {4383, 4470},
     {4480, 4490},     {4557, 4558},     {4612, 4612},     {4617, 4617},     {4619, 4619},
     {4624, 4624},     {4627, 4627},     {4635, 4635},     {4640, 4640},     {4645, 4645},
     {4659, 4659},     {4661, 4661},     {4667, 4667},     {4669, 4670},     {4674, 4674},
     {4686, 4687},     {4693, 4694},     {4702, 4702},     {4737, 4737},     {4740, 4740},
     {4742, 4742},     {4747, 4747},     {4749, 4750},     {4755, 4755},     {4757, 4759},
     {4761, 4765},     {4883, 4889},     {4893, 4898},     {4907, 4983},     {4989, 4989},
     {4997, 5013},     {5245, 5393},     {5488, 5500},     {5545, 5546},     {5592, 5628},
     {5885, 6144},     {6310, 6697},     {6705, 6783},     {6917, 6987},     {7034, 7373},
     {7409, 7409},     {7423, 7931},     {8085, 8350},     {8360, 8427},     {8430, 8685},
     {8698, 9184},     {9286, 9384},     {9422, 9500},     {9502, 9883},     {9907, 9990},
     {20001, 20043},   {104009, 104021}, {104024, 104024}, {104027, 104028}, {104100, 104100},
     {104107, 104108}, {104110, 104111}, {104114, 104124}, {104129, 104129}, {104133, 104134},
     {104137, 104137}, {104141, 104186}, {104223, 104223}, {104257, 104260}, {104286, 104287},
     {104602, 104644}, {104647, 104647}, {104653, 104653}, {104804, 104804}, {104896, 104896},
     {104991, 104991}});

constexpr auto esriCodes = std::to_array<CodeRange>(
    {{37'000, 37'999}, {53'000, 54'999}, {65'000, 65'999}, {102'000, 104'999}});
constexpr CodeRange epsgCodes{2000, 32'767};

constexpr int webMercator = 3857;
constexpr std::array otherCodesOfWebMercator{900'913, 102'100, 102'113};

bool isAmong(const auto& ranges, std::int64_t code) {
    const auto* range = std::ranges::lower_bound(ranges, code, {}, &CodeRange::last);
    return range != ranges.end() && range->first <= code;
}

} // namespace

System System::ofCode(std::int64_t code) {
    if (code <= 0 || code > INT32_MAX) return {};
    return System(std::ranges::count(otherCodesOfWebMercator, code) > 0 ? webMercator
                                                                        : static_cast<int>(code));
}

System System::ofStoredId(std::int64_t id) {
    if (id == wgs84().code_) return wgs84();
    const System system = ofCode(id);
    return isAmong(std::array{epsgCodes}, system.code_) || isAmong(esriCodes, system.code_)
               ? system
               : System();
}

System System::named(std::string_view name) {
    constexpr std::size_t longestName = 200;
    const std::string lower = asciiLower(trimAsciiSpace(name.substr(0, longestName)));
    const bool isUri = lower.starts_with("urn:") || lower.starts_with("http");
    if ((isUri || lower.starts_with("ogc:")) && lower.ends_with("crs84")) return wgs84();
    const std::size_t authority = std::min(lower.find("epsg"), lower.find("esri"));
    if (authority == std::string::npos || (authority > 0 && !isUri)) return {};
    // The horizontal part of a compound name comes first.
    std::string_view own = std::string_view(lower).substr(authority);
    own = own.substr(0, own.find_first_of(",+"));
    const std::string_view digits = own.substr(own.find_last_of(":/#") + 1);
    std::int64_t code = 0;
    const auto [end, status] = std::from_chars(digits.begin(), digits.end(), code);
    return status == std::errc() && end == digits.end() ? ofCode(code) : System();
}

bool System::isInDegrees() const {
    if (hasDefinition()) return code_ % 2 != 0;
    return *this == wgs84() || *this == uncodedWgs84() ||
           (hasCode() && isAmong(codesInDegrees, code_));
}

bool System::isAngular() const {
    constexpr std::array codesInGrads{4305, 4807, 4810,  4811,   4812,   4816,   4819,  4821,
                                      4901, 4902, 37225, 104025, 104026, 104139, 104140};
    return isInDegrees() || std::ranges::binary_search(codesInGrads, code_);
}

bool System::countsAsWgs84() const {
    return *this == wgs84() || *this == uncodedWgs84() ||
           (hasCode() && isAmong(codesOnWgs84, code_) && isInDegrees());
}

std::string_view System::authority() const { return isAmong(esriCodes, code_) ? "ESRI" : "EPSG"; }

std::string System::name() const {
    if (hasCode()) return fmt::format("{}:{}", authority(), code_);
    if (!hasDefinition()) return isInDegrees() ? "WGS 84" : "a system without a code";
    const std::string text = definition();
    const std::size_t start = text.find('"') + 1;
    return fmt::format("'{}'", excerpt(text.substr(start, text.find('"', start) - start)));
}

} // namespace simfil
