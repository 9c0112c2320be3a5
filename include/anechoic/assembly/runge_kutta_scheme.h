#pragma once

#include <deal.II/base/time_stepping.h>

#include <vector>

namespace anechoic
{
/// The solver's explicit Runge-Kutta scheme, which an ExplicitLayer uses to advance its memory
/// variables.
class RungeKuttaScheme
{
public:
  /// Selects one of deal.II's explicit or low-storage schemes. Schemes with an embedded error
  /// estimate are not supported.
  RungeKuttaScheme(dealii::TimeStepping::runge_kutta_method method);

  /// Creates a scheme from its Butcher tableau. Row i of @p a holds the weights of the i stages
  /// before stage i, and any further entries must be zero. The first row may be empty or omitted.
  RungeKuttaScheme(const std::vector<std::vector<double>> &a, const std::vector<double> &b);

  /// Returns a two-register scheme of Kennedy, Carpenter and Lewis, as used in deal.II's step-67.
  /// The vector @p a is the subdiagonal of the Butcher tableau.
  static RungeKuttaScheme low_storage(const std::vector<double> &a, const std::vector<double> &b);

  /// Returns a low-storage scheme in Williamson's form, in which each stage sets k = a k + dt f(w)
  /// and then w += b k.
  static RungeKuttaScheme williamson(const std::vector<double> &a, const std::vector<double> &b);

  unsigned int n_stages() const { return rows.size() - 1; }

  /// Returns the weight of stage @p column in the state of stage @p row. The row n_stages() holds
  /// the weights for the end of the step.
  double weight(unsigned int row, unsigned int column) const
  {
    return column < row ? rows.at(row)[column] : 0;
  }

  /// Returns the largest product of a decay rate and the time step for which the scheme is stable.
  double largest_stable_decay() const;

private:
  std::vector<std::vector<double>> rows;
};
} // namespace anechoic
