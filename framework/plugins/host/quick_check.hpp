#pragma once

#include "plugins/host/model.hpp"

namespace lozenge {

/// The quick form of `lozenge plugin verify`, on a few points drawn from `states` (of any count) and near them.
/// Refuses a model whose derivatives or declarations are wrong there. The message does not name the plugin.
void check_model(const Model& model, const Batch& states);

}  // namespace lozenge
