// The readers that Lozenge wrote for itself, each as a function of arbitrary bytes.
//
// Each returns whether the bytes were accepted. Bad input must be refused in the reader's own way. Any other exception
// escapes, and so does a std::logic_error if what was accepted breaks one of the reader's promises.
#pragma once

#include <stdexcept>
#include <string_view>

namespace lozenge::fuzz {

bool try_formula(std::string_view bytes);
bool try_table(std::string_view bytes);
/// The bytes are a checkpoint without its checksum, which no fuzzer could guess.
bool try_checkpoint(std::string_view bytes);
/// The bytes are a shared library. One that names no processor is taken to be for this one.
bool try_label(std::string_view bytes);

struct Reader {
    std::string_view name;  ///< Also that of its folder of seeds.
    bool (*accepts)(std::string_view bytes);
};

inline constexpr Reader readers[] = {
    {"formula", try_formula}, {"table", try_table}, {"checkpoint", try_checkpoint}, {"label", try_label}};

inline void promise(bool holds, const char* what) {
    if (!holds) throw std::logic_error(what);
}

}  // namespace lozenge::fuzz
