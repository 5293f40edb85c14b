#include "schemes/list.hpp"

#include "schemes/box/description.hpp"
#include "schemes/diamond/description.hpp"
#include "schemes/fourier/description.hpp"

namespace lozenge {

const std::vector<const Scheme*>& all_schemes() {
    static const std::vector<const Scheme*> schemes{&diamond_scheme(), &simple_diamond_scheme(), &box_scheme(),
                                                    &fourier_scheme()};
    return schemes;
}

const std::vector<const Scheme*>& automatic_schemes() {
    static const std::vector<const Scheme*> schemes{&diamond_scheme(), &box_scheme()};
    return schemes;
}

const Scheme* scheme_named(std::string_view name) {
    for (const Scheme* const scheme : all_schemes()) {
        if (scheme->traits().name == name) return scheme;
    }
    return nullptr;
}

}  // namespace lozenge
