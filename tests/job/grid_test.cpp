#include <cmath>
#include <numbers>

#include "job/interpolation.hpp"
#include "problem/section.hpp"
#include "workspace.hpp"

namespace lozenge::input {
namespace {

using Field = std::function<double(double x, double y, double z)>;
constexpr double turn = 2 * std::numbers::pi;

std::vector<double> even_points(double first, double spacing, int count) {
    std::vector<double> x(count);
    for (int i = 0; i < count; ++i) x[i] = first + i * spacing;
    return x;
}

std::shared_ptr<const GridData> grid_of(const Field& field, const std::vector<std::vector<double>>& axes) {
    const auto read_row = [=](std::size_t row, std::span<double> values) {
        const double y = axes.size() > 1 ? axes[1][row % axes[1].size()] : 0;
        const double z = axes.size() > 2 ? axes[2][row / axes[1].size()] : 0;
        for (std::size_t i = 0; i < values.size(); ++i) values[i] = field(axes[0][i], y, z);
    };
    return std::make_shared<const GridData>(GridSource{"grid", "the grid", axes, read_row});
}

/// Over points scattered in [0, 2π] on each axis. A point alone must give the bits that it has in the batch.
double scattered_error(const SpaceTimeFunction& function, const Field& field, int dimensions) {
    constexpr std::size_t count = 200;
    std::vector<double> x(dimensions * count), values(count);
    for (std::size_t k = 0; k < x.size(); ++k)
        x[k] = turn * std::fmod(std::sqrt(2.0 + static_cast<double>(k)) * 977, 1);
    function.evaluate(count, x.data(), nullptr, values.data());
    double error = 0;
    for (std::size_t p = 0; p < count; ++p) {
        const std::array<double, max_axes> position = position_at(dimensions, x, p);
        double alone = 0;
        function.evaluate(1, position.data(), nullptr, &alone);
        CHECK(alone == values[p]);
        error = std::max(error, std::abs(values[p] - field(position[0], position[1], position[2])));
    }
    return error;
}

const AxisOfJob ring{{0, turn}, 0.0};
const AxisOfJob between_walls{{0, turn}, std::nullopt};

TEST_CASE("periodic grid data are interpolated across their seams, with a jump on any axis") {
    const Field field = [](double x, double y, double z) {
        return std::sin(2 * x + y - z + 1) + y / turn + 3 * z / turn;
    };
    const std::vector<double> open = even_points(0, turn / 24, 24), closed = even_points(0, turn / 60, 61);
    const std::vector<double> descending(open.rbegin(), open.rend());
    const AxisOfJob along_y{{0, turn}, 1.0}, along_z{{0, turn}, 3.0};
    CHECK(scattered_error(interpolate(grid_of(field, {open}), {ring}), field, 1) < 1e-13);
    CHECK(scattered_error(interpolate(grid_of(field, {descending, closed}), {ring, along_y}), field, 2) < 1e-13);
    // 20 points to a stencil leave about sin²⁰(π/12) = 2e-12.
    CHECK(scattered_error(interpolate(grid_of(field, {open, descending, descending}), {ring, along_y, along_z}), field,
                          3) < 2e-12);
}

TEST_CASE("grid data keep their bits on their own points") {
    const Field field = [](double x, double y, double /*z*/) { return std::floor(7 * x) * std::sqrt(y); };
    const std::vector<double> x = even_points(0, turn / 9, 9), y{0, 0.1, 1, 2.5, 6, turn};
    const SpaceTimeFunction function = interpolate(grid_of(field, {x, y}), {ring, between_walls});
    for (const double at_x : x) {
        for (const double at_y : y) {
            double value = 0;
            function.evaluate(1, std::array{at_x, at_y}.data(), nullptr, &value);
            CHECK(value == field(at_x, at_y, 0));
        }
    }
}

TEST_CASE("between walls the order is 8 on an even grid, and 6 on an uneven one") {
    const Field field = [](double x, double y, double /*z*/) { return std::exp(0.2 * x) * std::cos(x + 0.7 * y); };
    const auto error = [&](int count, double grading) {
        std::vector<double> x = even_points(turn / count / 2, turn / count, count);
        for (double& position : x) position += grading * std::sin(position);
        return scattered_error(interpolate(grid_of(field, {x, x}), {between_walls, between_walls}), field, 2);
    };
    CHECK(std::log2(error(20, 0) / error(80, 0)) / 2 > 7.5);
    CHECK(std::log2(error(20, 0.01) / error(80, 0.01)) / 2 > 5.5);
}

TEST_CASE("data that do not join up are not interpolated across the seam") {
    const Field ramp = [](double x, double /*y*/, double /*z*/) { return x; };
    CHECK(scattered_error(interpolate(grid_of(ramp, {even_points(0, turn / 32, 32)}), {ring}), ramp, 1) < 1e-12);
}

TEST_CASE("a large grid is not held whole") {
    constexpr int side = 160;
    std::size_t rows_read = 0;
    const std::vector<double> x = even_points(0, 1, side);
    const auto read_row = [&](std::size_t row, std::span<double> values) {
        ++rows_read;
        std::ranges::fill(values, static_cast<double>(row));
    };
    const GridData data({"grid", "the grid", {x, x, x}, read_row});
    rows_read = 0;
    CHECK(data.slab(50)->front() == 50 * side);
    CHECK(data.slab(50)->back() == 51 * side - 1);
    CHECK(rows_read == side);
}

}  // namespace
}  // namespace lozenge::input
