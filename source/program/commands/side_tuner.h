#pragma once

#include <map>
#include <optional>

namespace anechoic
{
/// The search for the thinnest PML on one side, from measurements of its echo.
class SideTuner
{
public:
  /// No cells stand for no layer.
  struct Trial
  {
    int cells = 0;
    double strength = 0;

    bool operator==(const Trial &other) const
    {
      return cells == other.cells && strength == other.strength;
    }
  };

  /// @param fewest_cells zero if the side may go without a layer
  SideTuner(int polynomial_degree, int fewest_cells, int most_cells);

  /// A later measurement of the same layer replaces the earlier one.
  void record(const Trial &trial, double echo);

  /// The layer to measure next. Once the search has ended, that is the thinnest one that reaches
  /// the @p goal or, failing that, the quietest. Needs one measurement.
  Trial next(double goal) const;

private:
  using EchoByStrength = std::map<double, double>;

  std::optional<double> next_strength(int cells, double goal) const;
  Trial quietest_with(int cells) const;
  double least_echo(int cells) const;
  Trial first_with(int cells, int like) const;

  int degree;
  int fewest;
  int most;
  std::map<int, EchoByStrength> echoes;
};
} // namespace anechoic
