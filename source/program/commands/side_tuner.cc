#include "commands/side_tuner.h"

#include <anechoic/absorbers/tuning.h>

#include <algorithm>
#include <cmath>

namespace anechoic
{
namespace
{
constexpr double strength_ratio = 1.2;

double in_eighths(double strength)
{
  // A weaker layer would only delay the echo beyond the end of the run.
  return std::max(std::round(8 * strength), 8.) / 8;
}
} // namespace

SideTuner::SideTuner(int polynomial_degree, int fewest_cells, int most_cells)
    : degree(polynomial_degree), fewest(fewest_cells), most(most_cells)
{
}

void SideTuner::record(const Trial &trial, double echo)
{
  echoes[trial.cells][trial.strength] = echo;
}

SideTuner::Trial SideTuner::quietest_with(int cells) const
{
  const EchoByStrength &tried = echoes.at(cells);
  return {cells, std::min_element(tried.begin(), tried.end(),
                                  [](const auto &a, const auto &b) { return a.second < b.second; })
                     ->first};
}

double SideTuner::least_echo(int cells) const
{
  return echoes.at(cells).at(quietest_with(cells).strength);
}

SideTuner::Trial SideTuner::first_with(int cells, int like) const
{
  if (cells == 0)
    return {};
  const double strength =
      like == 0 ? 3 : quietest_with(like).strength * std::pow(1. * cells / like, 0.3);
  return {cells,
          in_eighths(std::min(strength, largest_resolved_strength(cells, degree) - 1. / 16))};
}

/// The echo falls with the strength until the cells no longer resolve the decay. So this walks
/// downhill for as long as that could reach the goal.
std::optional<double> SideTuner::next_strength(int cells, double goal) const
{
  const EchoByStrength &tried = echoes.at(cells);
  const auto best = tried.find(quietest_with(cells).strength);
  const auto gains = [&](EchoByStrength::const_iterator neighbour) {
    return tried.size() < 3 || std::pow(best->second / neighbour->second, 8) * best->second < goal;
  };
  if (cells == 0 || best->second <= goal)
    return std::nullopt;
  const double higher = in_eighths(best->first * strength_ratio);
  const double lower = in_eighths(best->first / strength_ratio);
  if (std::next(best) == tried.end() && higher <= largest_resolved_strength(cells, degree) &&
      gains(tried.size() > 1 ? std::prev(best) : best))
    return higher;
  if (best == tried.begin() && lower < best->first && gains(std::next(best)))
    return lower;
  return std::nullopt;
}

SideTuner::Trial SideTuner::next(double goal) const
{
  int too_thin = fewest - 1;
  for (const auto &[cells, tried] : echoes)
  {
    if (least_echo(cells) <= goal)
      return cells - too_thin <= 1
                 ? quietest_with(cells)
                 : first_with(too_thin < fewest ? cells - (cells + 2) / 3 : (too_thin + cells) / 2,
                              cells);
    if (const std::optional<double> strength = next_strength(cells, goal))
      return {cells, *strength};
    too_thin = cells;
  }

  // If twice the cells have gained little, the cause lies elsewhere.
  int quietest = too_thin;
  bool gains = true;
  for (const auto &[cells, tried] : echoes)
  {
    gains = gains && (cells == 0 || 2 * cells + 1 > too_thin ||
                      least_echo(too_thin) < 0.7 * least_echo(cells));
    quietest = least_echo(cells) < least_echo(quietest) ? cells : quietest;
  }
  return gains && too_thin < most
             ? first_with(std::min(too_thin + 1 + too_thin / 2, most), too_thin)
             : quietest_with(quietest);
}
} // namespace anechoic
