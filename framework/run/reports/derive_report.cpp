#include <nlohmann/json.hpp>

#include "plugins/symbolic/derivation.hpp"
#include "run/reports/reports.hpp"

namespace lozenge {

Json derivation_json(const Derivation& derivation) {
    Json object{{"status", "done"}};
    object.update(Json::parse(derivation.json));
    object["text"] = derivation.text;
    object["latex"] = derivation.latex;
    return object;
}

}  // namespace lozenge
