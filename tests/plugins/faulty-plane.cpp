// The φ⁴ model in any dimension, with the one fault that LOZENGE_TEST_FAULT names. None shows in one dimension alone.
#include <cstdlib>
#include <cstring>
#include <lozenge/plugin.hpp>

template <class T>
struct Quartic {
    T V(T u) const { return square(1 - u * u) / 4; }
};

namespace {

bool has(const char* fault) {
    static const char* const chosen = std::getenv("LOZENGE_TEST_FAULT");
    return chosen != nullptr && std::strcmp(chosen, fault) == 0;
}

class FaultyPlane : public lozenge::sdk::ModelEvaluator<Quartic> {
public:
    explicit FaultyPlane(const LozengeSetup& setup) : ModelEvaluator(setup), layout_(ModelEvaluator::layout()) {
        if (has("skew-L_y") && layout_.dimensions() > 1) layout_.L_y[0][3] = 2;
        if (has("skew-L_z") && layout_.dimensions() > 2) layout_.L_z[4][4] = 1;
        if (has("field-y") && layout_.dimensions() > 1) layout_.fields[3] = std::string("y");
    }

    [[nodiscard]] const lozenge::sdk::Layout& layout() const { return layout_; }

    void potential(const LozengeBatch& batch, double* values) const {
        ModelEvaluator::potential(batch, values);
        const double* const z = batch.further[1];
        for (std::size_t i = 0; has("reads-z") && z != nullptr && i < batch.count; ++i) values[i] += z[i];
    }

    void gradient(const LozengeBatch& batch, LozengeFieldSet wanted, double* const* gradient) const {
        ModelEvaluator::gradient(batch, wanted, gradient);
        if (!has("gradient") || layout_.dimensions() < 3 || (wanted & 16) == 0) return;
        for (std::size_t i = 0; i < batch.count; ++i) gradient[4][i] = batch.z[4][i];
    }

    void invariant_density(std::size_t index, const LozengeBatch& batch, double* values) const {
        ModelEvaluator::invariant_density(index, batch, values);
        for (std::size_t i = 0; index == 0 && layout_.dimensions() > 1 && i < batch.count; ++i) {
            if (has("energy")) values[i] -= batch.z[3][i] * batch.z[3][i] / 2;
            if (has("density-reads-y")) values[i] += batch.further[0][i];
        }
    }

private:
    lozenge::sdk::Layout layout_;
};

const LozengePlugin* sound_plugin() { return lozenge::sdk::Adapter<FaultyPlane>::plugin(nullptr, {}); }

const LozengeInstance* create(const LozengeSetup* setup, LozengeError* error) {
    LozengeSetup changed = *setup;
    if (has("always-a-plane")) changed.further_axes = 1;
    return sound_plugin()->create(&changed, error);
}

}  // namespace

LOZENGE_LABEL("faulty-plane", "1.0.0", "u_tt - laplacian u = u - u^3");

const LozengePlugin* lozenge_plugin() {
    static const LozengePlugin plugin = [] {
        LozengePlugin table = *sound_plugin();
        table.label = lozenge_label;
        table.create = create;
        return table;
    }();
    return &plugin;
}
