// The names by which a user knows a model's fields. Derived fields are numbered on after the model's own.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "plugins/host/model.hpp"

namespace lozenge {

/// A field, a derived field, or a complex field.
struct NamedField {
    std::string name;
    std::vector<int> parts;  ///< One number, or those of the real and the imaginary part.

    [[nodiscard]] bool is_complex() const { return parts.size() == 2; }
};

/// The fields, then the derived fields, and then the complex fields.
[[nodiscard]] std::vector<NamedField> named_fields(const Structure& structure);
[[nodiscard]] std::vector<std::string> names_of(const std::vector<NamedField>& fields);
[[nodiscard]] std::optional<NamedField> find_named(const std::vector<NamedField>& fields, const std::string& name);

/// Those of `Notation::unknowns`.
[[nodiscard]] std::vector<NamedField> unknown_fields(const Structure& structure);
/// What the equation on paper can name: the unknowns, and those of their derivatives that the model has. For a model
/// with no unknowns they are its own fields.
[[nodiscard]] std::vector<NamedField> paper_fields(const Structure& structure);
/// Whether one of the model's own fields is none of those, nor a part of one.
[[nodiscard]] bool is_auxiliary(const Structure& structure, int field);
/// For messages about one of the model's own fields: its name on paper, or else what it is in the unknowns.
[[nodiscard]] std::string paper_name(const Structure& structure, int field);
/// "the potential phi", or "the integral of u along x" where a typed equation's user knows of no potential.
[[nodiscard]] std::string potential_in_words(const Structure& structure, int field);

}  // namespace lozenge
