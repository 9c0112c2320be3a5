#pragma once

#include <anechoic/assembly/runge_kutta_scheme.h>

#include <algorithm>
#include <cmath>

namespace anechoic
{
/// Steps a memory through a Runge-Kutta scheme in place. Each stage adds the difference between two
/// rows of the tableau, so a rate is stored only while later differences need it: a low-storage
/// scheme takes two registers.
///
/// A memory is one array: the state, and then n_registers() rates of the same length.
class StagePlan
{
public:
  explicit StagePlan(const RungeKuttaScheme &scheme) : increments(scheme.n_stages())
  {
    const auto difference = [&](unsigned int stage, unsigned int earlier)
    {
      const double weight = scheme.weight(stage + 1, earlier) - scheme.weight(stage, earlier);
      return std::abs(weight) < 1e-15 ? 0 : weight;
    };
    for (unsigned int stage = 0; stage < scheme.n_stages(); ++stage)
    {
      const auto free = std::find_if(last_uses.begin(), last_uses.end(),
                                     [&](unsigned int last) { return last < stage; });
      registers.push_back(free - last_uses.begin());
      last_uses.resize(std::max<std::size_t>(last_uses.size(), registers.back() + 1));
      last_uses[registers.back()] = stage;
      for (unsigned int later = stage; later < scheme.n_stages(); ++later)
        if (const double weight = difference(later, stage); weight != 0)
        {
          increments[later].emplace_back(stage, weight);
          last_uses[registers.back()] = later;
        }
    }
  }

  unsigned int n_stages() const { return increments.size(); }
  unsigned int n_registers() const { return last_uses.size(); }

  /// Where the rate of this stage goes.
  template <typename Number>
  Number *rate(unsigned int stage, Number *memory, std::size_t length) const
  {
    return memory + (1 + registers[stage]) * length;
  }

  /// Moves the state on to the next stage, once this one's rate is stored.
  template <typename Number>
  void advance(unsigned int stage, double step, Number *memory, std::size_t length) const
  {
    for (const auto &[earlier, weight] : increments[stage])
    {
      const Number *__restrict const slope = rate(earlier, memory, length);
      const double factor = step * weight;
      for (std::size_t i = 0; i < length; ++i)
        memory[i] += factor * slope[i];
    }
  }

private:
  std::vector<unsigned int> registers; ///< by stage
  std::vector<unsigned int> last_uses; ///< by register
  std::vector<std::vector<std::pair<unsigned int, double>>> increments;
};
} // namespace anechoic
