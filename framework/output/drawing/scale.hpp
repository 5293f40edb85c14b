// The range of an axis and its ticks. Long doubles keep differences and powers of ten of any doubles in range.
#pragma once

#include <limits>
#include <string>
#include <vector>

#include "output/figure.hpp"

namespace lozenge::plot {

/// The least and greatest of the values that an axis can show.
struct Extent {
    double low = std::numeric_limits<double>::infinity();
    double high = -std::numeric_limits<double>::infinity();

    void add(double value, bool log = false);
    [[nodiscard]] bool empty() const { return low > high; }
};

class Scale {
public:
    Scale() = default;
    /// An end that `axis` leaves open lies beyond the data, by `margin` times the range.
    Scale(const Axis& axis, Extent data, double margin);

    /// 0 at the low end and 1 at the high one. On a logarithmic axis it is not finite unless the value is positive.
    [[nodiscard]] double fraction(long double value) const;
    [[nodiscard]] long double low() const { return low_; }
    [[nodiscard]] long double high() const { return high_; }
    [[nodiscard]] bool log() const { return log_; }

private:
    long double low_ = 0, high_ = 1;
    bool log_ = false;
};

struct Ticks {
    struct Major {
        double fraction = 0;
        std::string markup;
    };
    std::vector<Major> major;
    std::vector<double> minor;
    std::string factor;  ///< What the labels leave out, such as "×10<sup>−9</sup> + 2". Often empty.
};

/// Round numbers, with up to about `intervals` gaps between them, or else those that the axis names.
[[nodiscard]] Ticks choose_ticks(const Scale& scale, double intervals, const std::vector<Tick>& named = {});

}  // namespace lozenge::plot
