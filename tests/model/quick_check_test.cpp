#include "plugins/host/quick_check.hpp"

#include "models.hpp"

namespace lozenge::test {
namespace {

/// The message with which the states u, with v = w = 0, are refused.
std::string quick_refusal(const Model& model, const std::vector<double>& u) {
    const std::vector<double> zero(u.size());
    const double* const z[] = {u.data(), zero.data(), zero.data()};
    return refusal_of([&] { return check_model(model, {u.size(), z, zero.data(), zero.data()}), 0; });
}

/// The S of one model, with the derivatives of another.
class Mismatched : public Model {
public:
    Mismatched(const std::string& V, const std::string& other)
        : S_(typed_potential(V)), rest_(typed_potential(other)) {}
    [[nodiscard]] const Structure& structure() const override { return rest_->structure(); }
    void potential(const Batch& batch, double* values) const override { S_->potential(batch, values); }
    void gradient(const Batch& batch, FieldSet wanted, double* const* out) const override {
        rest_->gradient(batch, wanted, out);
    }
    void hessian(const Batch& batch, double* const* out) const override { rest_->hessian(batch, out); }
    void derived_field(int index, const Batch& batch, double* out) const override {
        rest_->derived_field(index, batch, out);
    }
    void invariant_density(int index, const Batch& batch, double* out) const override {
        rest_->invariant_density(index, batch, out);
    }

private:
    std::shared_ptr<const Model> S_, rest_;
};

}  // namespace

TEST_CASE("right derivatives raise no alarm, whatever the size of the state, the sharpness of S or its kinks") {
    const std::vector<std::string> potentials{"1 - cos(u)",
                                              "1 - cos(u) - 0.3*u",
                                              "(1 - u^2)^2/4",
                                              "1e12*(1 - cos(u))",
                                              "1e-12*u^4",
                                              "1e9 + cos(u)",
                                              "cos(2*pi*u)",
                                              "cos(1e5*u)",
                                              "u^2 + exp(-(u/1e-6)^2)",
                                              "tanh(1e9*u)",
                                              "sqrt(1 + u^2) - 1",
                                              "abs(u)",
                                              "abs(u)^3",
                                              "max(u, 0)^2",
                                              "abs(u)^2.01",
                                              "abs(sin(u))",
                                              "if(u > 1, (u - 1)^2, 0)",
                                              "(u - round(u))^2",
                                              "log(1 + u^2)",
                                              "(1e8 + 0.3*u) - 1e8 + u^4",
                                              "sech(40*u)",
                                              "exp(-u^2)*sin(u)",
                                              "u^2/2 - log(1 + u^2)/2"};
    std::mt19937 random(3);
    for (const std::string& V : potentials) {
        const auto model = typed_potential(V);
        CHECK_MESSAGE(quick_refusal(*model, {0, 1, -1}) == "", V);
        for (const double size : {0.0, 1e-200, 1e-20, 1e-9, 1e-6, 1e-3, 1.0, 30.0, 1e3, 1e6, 1e12}) {
            std::vector<double> u(6);
            for (double& entry : u) entry = size * std::uniform_real_distribution(-1.0, 1.0)(random);
            CHECK_MESSAGE(quick_refusal(*model, u) == "", V, " at the size ", size);
        }
    }
}

TEST_CASE("a derivative that is wrong by one part in a million is caught, even from a state at rest") {
    for (const std::string V : {"1 - cos(u)", "(1 - u^2)^2/4", "cos(300*u)", "abs(u)", "1e-3*u^4"}) {
        const Mismatched model(V, "1.000001*(" + V + ")");
        for (const double size : {0.0, 1e-8, 1.0, 30.0}) {
            CAPTURE(V);
            CAPTURE(size);
            check_mentions(quick_refusal(model, {size, -size / 3}), "dS/du is");
        }
    }
}

TEST_CASE("a state at which S has no derivative is refused") {
    check_mentions(quick_refusal(*typed_potential("sqrt(u)"), {1, 4, -1}), "at the initial state u = -1");
}

}  // namespace lozenge::test
