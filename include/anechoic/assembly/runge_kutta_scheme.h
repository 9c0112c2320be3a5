#pragma once

#include <deal.II/base/time_stepping.h>

#include <vector>

namespace anechoic
{
/// The caller's explicit Runge-Kutta scheme, with which an ExplicitLayer steps its memory.
class RungeKuttaScheme
{
public:
  /// One of deal.II's explicit or low-storage schemes without an embedded error estimate.
  RungeKuttaScheme(dealii::TimeStepping::runge_kutta_method method);

  /// A Butcher tableau. Row i of @p a has the weights of the i stages before it; anything after
  /// those must be zero. The first row may be empty, or left out.
  RungeKuttaScheme(const std::vector<std::vector<double>> &a, const std::vector<double> &b);

  /// A two-register scheme of Kennedy, Carpenter and Lewis, as in deal.II's step-67: @p a is the
  /// tableau's subdiagonal.
  static RungeKuttaScheme low_storage(const std::vector<double> &a, const std::vector<double> &b);

  /// A scheme in Williamson's form: each stage sets k = a k + dt f(w), and then w += b k.
  static RungeKuttaScheme williamson(const std::vector<double> &a, const std::vector<double> &b);

  unsigned int n_stages() const { return rows.size() - 1; }

  /// The weight of stage @p column in the state of stage @p row. The row after the last stage is
  /// the end of the step.
  double weight(unsigned int row, unsigned int column) const
  {
    return column < row ? rows.at(row)[column] : 0;
  }

  /// The largest product of a decay rate and the step that the scheme is stable for.
  double largest_stable_decay() const;

private:
  std::vector<std::vector<double>> rows;
};
} // namespace anechoic
