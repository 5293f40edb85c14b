#include "schemes/fourier/fields.hpp"

#include <algorithm>

#include "problem/initial_state.hpp"

namespace lozenge::fourier {
namespace {

void find_modes_of(const Equations& equations, const Modes& carried, int field, const Panel& panel, Complex* modes) {
    const int place = equations.reduction.place_of(field);
    if (place >= 0) {
        std::copy_n(&carried[place][panel.first], panel.count, modes);
        return;
    }
    std::fill_n(modes, panel.count, Complex{});
    for (const Reduction::SlopeTerm& term : equations.reduction.terms_of(field)) {
        const Array<Complex>& z = carried[term.place];
        equations.transform.for_each_mode(panel.index, [&](std::int64_t mode, const WaveVector& k) {
            const double along_k = term.along[0] * k[0] + term.along[1] * k[1] + term.along[2] * k[2];
            modes[mode - panel.first] += term.constant * z[mode] + along_k * Complex(-z[mode].imag(), z[mode].real());
        });
    }
}

/// Takes from a potential's data on some rows what its ramp has beyond the fixed one. `data` has every field.
void remove_further_ramp(const Equations& equations, const MovingRamp& ramp, const Matrix& data, double* values) {
    const AxisWaves& along_x = equations.transform.basis().axes[0];
    for (std::int64_t first = 0; first < data.rows(); first += along_x.points) {
        double slope = -equations.linear.ramp.slopes(ramp.field, 0);
        for (int f = 0; f < data.cols(); ++f) {
            for (std::int64_t j = 0; ramp.slope[f] != 0 && j < along_x.points; ++j)
                slope += ramp.slope[f] * data(first + j, f) / static_cast<double>(along_x.points);
        }
        for (std::int64_t j = 0; j < along_x.points; ++j) values[first + j] -= slope * along_x.distance(j);
    }
}

}  // namespace

Modes initial_modes(const Equations& equations, const Grid& grid) {
    const Problem& problem = equations.problem;
    const Reduction& reduction = equations.reduction;
    Transform& transform = equations.transform;
    Pass pass;
    for (int place = 0; place < reduction.evolving(); ++place)
        pass.to.push_back({place, equations.parity_of(reduction.carried()[place])});

    transform.in_space({&pass, 1}, [&](std::size_t, const Rows& rows) {
        const std::vector<double> positions = grid.positions({transform.first_point() + rows.first_point, rows.points});
        const bool has_constraints = problem.dimensions() == 1 && !reduction.is_explicit();
        const Matrix data = has_constraints ? initial_state(problem, positions)
                                            : evaluate_fields(problem, problem.initial, positions, problem.start_time);
        for (int place = 0; place < reduction.evolving(); ++place) {
            const int field = reduction.carried()[place];
            std::copy_n(data.col(field).data(), rows.points, rows.to[place]);
            require_finite("initial." + problem.model->structure().fields[field],
                           {rows.to[place], static_cast<std::size_t>(rows.points)}, positions);
            transform.add_ramp(equations.linear.ramp, field, -1, rows, rows.to[place]);
        }
        for (const MovingRamp& ramp : equations.linear.moving)
            remove_further_ramp(equations, ramp, data, rows.to[reduction.place_of(ramp.field)]);
    });
    Modes z = transform.zero_modes(reduction.evolving());
    transform.in_modes({pass.to, {}}, [&](const Panel& panel) {
        for (std::size_t place = 0; place < z.size(); ++place)
            std::copy_n(panel.from[place], panel.count, &z[place][panel.first]);
    });
    return z;
}

std::vector<double> further_slopes(const Equations& equations, const Modes& carried, const MovingRamp& ramp) {
    Transform& transform = equations.transform;
    const Reduction& reduction = equations.reduction;
    const Ramp& fixed = equations.linear.ramp;
    const Pass pass{{{0, equations.parity_of(ramp.field)}}, {}};
    transform.in_modes({{}, pass.from}, [&](const Panel& panel) {
        transform.for_each_mode(panel.index, [&](std::int64_t mode, const WaveVector& k) {
            Complex& mean = panel.to[0][mode - panel.first] = 0;
            for (int place = 0; k[0] == 0 && place < reduction.evolving(); ++place)
                mean += ramp.slope[reduction.carried()[place]] * carried[place][mode];
        });
    });
    const double from_offsets = ramp.slope.dot(fixed.offset) - fixed.slopes(ramp.field, 0);
    std::vector<double> slopes(transform.points());
    transform.in_space({&pass, 1}, [&](std::size_t, const Rows& rows) {
        for (std::int64_t j = 0; j < rows.points; ++j) slopes[rows.first_point + j] = rows.from[0][j] + from_offsets;
    });
    return slopes;
}

// One field at a time needs just one work array, and takes no round-off from another.
void find_fields(const Equations& equations, const Modes& carried, int first, WithRamp with_ramp, FieldValues& values) {
    Transform& transform = equations.transform;
    for (int field = first; field < first + std::ssize(values); ++field) {
        std::vector<double>& own = values[field - first];
        own.resize(transform.points());
        const Pass pass{{{0, equations.parity_of(field)}}, {}};
        transform.in_modes({{}, pass.from},
                           [&](const Panel& panel) { find_modes_of(equations, carried, field, panel, panel.to[0]); });
        transform.in_space({&pass, 1}, [&](std::size_t, const Rows& rows) {
            if (with_ramp == WithRamp::yes) transform.add_ramp(equations.linear.ramp, field, 1, rows, rows.from[0]);
            std::copy_n(rows.from[0], rows.points, &own[rows.first_point]);
        });
        const AxisWaves& along_x = transform.basis().axes[0];
        for (const MovingRamp& ramp : equations.linear.moving) {
            if (ramp.field != field || with_ramp == WithRamp::no) continue;
            const std::vector<double> slopes = further_slopes(equations, carried, ramp);
            for (std::int64_t p = 0; p < std::ssize(own); ++p)
                own[p] += slopes[p] * along_x.distance(p % along_x.points);
        }
    }
}

}  // namespace lozenge::fourier
