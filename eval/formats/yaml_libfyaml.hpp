#pragma once

#include "eval/formats/yaml_events.hpp"

// The main header of libfyaml 0.9.6 does not compile as C++, but the part with the parser does.
#if __has_include(<libfyaml/libfyaml-core.h>)
#include <libfyaml/libfyaml-core.h>
#else
#include <libfyaml.h>
#endif

#include <vector>

namespace simfil {

/// libfyaml parses YAML 1.2. Version 0.7 garbles some scalars and misplaces the end of some blocks,
/// so it only says where each scalar starts, and the content is taken from the source.
class LibfyamlEvents final : public YamlEvents {
public:
    LibfyamlEvents(const Session& session, std::string_view text, std::size_t firstLine);
    ~LibfyamlEvents() override;

    /// Before it gives an event, libfyaml may hold a token for each open bracket and all
    /// tokens of a line in flow style. Its time grows with the square of a run of blanks.
    static bool canAfford(std::string_view text, std::size_t memory);

private:
    /// A sequence or mapping that has begun and not yet ended.
    struct OpenCollection {
        int indentation;
        bool isFlow;
    };

    YamlEvent parse() override;
    void startParser();
    void releaseEvent();
    [[noreturn]] void failParsing();
    /// Gives whether the scalar is plain.
    bool readScalar();
    void readBlock(std::string_view header, std::size_t begin, std::size_t end);
    void restartBehindRootBlock();
    void refuseStrayDirective();

    std::string_view source_;
    /// What libfyaml is given. Each byte stands where it does in the source.
    std::string masked_;
    /// How much of the text lies before the place at which the present parser started.
    std::size_t skippedBytes_ = 0;
    std::size_t skippedLines_ = 0;
    /// Where the last scalar ended, or the last document started.
    std::size_t consumed_ = 0;
    bool isBehindRootBlock_ = false;
    /// The first entry stands for the document.
    std::vector<OpenCollection> open_{{-1, false}};
    std::string scalar_;
    std::unique_ptr<fy_diag, void (*)(fy_diag*)> diagnostics_;
    std::unique_ptr<fy_parser, void (*)(fy_parser*)> parser_;
    fy_event* event_ = nullptr;
};

} // namespace simfil
