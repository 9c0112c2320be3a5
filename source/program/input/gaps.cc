#include "input/gaps.h"

#include "support/text.h"

#include <array>
#include <cmath>

namespace anechoic
{
namespace
{
bool is_usual_mark(double value)
{
  constexpr std::array marks{99.,    99.9,    99.99,   99.999,  99.9999,  999.,       999.9,
                             999.99, 999.999, 9999.,   9999.9,  9999.99,  9999.999,   32767.,
                             32768., 99999.,  99999.9, 999999., 9999999., 2147483647.};
  const double size = std::abs(value);
  return size >= 1e20 ||
         (size > 98 && std::any_of(marks.begin(), marks.end(),
                                   [&](double mark) { return is_same_mark(size, mark); }));
}
} // namespace

bool names_gap(const std::string &text)
{
  constexpr std::array words{"",     "-",    "--",   "---", "nan",     "-nan", "na", "n/a",
                             "#n/a", "null", "none", "mm",  "missing", "*",    "?"};
  return text.size() < 8 && std::find(words.begin(), words.end(), folded(text)) != words.end();
}

bool is_same_mark(double value, double mark)
{
  return std::abs(value - mark) <= 1e-7 * std::abs(mark);
}

std::vector<bool> find_gap_marks(const std::vector<double> &values, const MissingValues &stated)
{
  std::vector<bool> is_gap(values.size());
  if (stated && stated->empty())
    return is_gap;
  double least = never;
  double most = -never;
  for (std::size_t i = 0; i < values.size(); ++i)
  {
    is_gap[i] = stated && std::any_of(stated->begin(), stated->end(),
                                      [&](double mark) { return is_same_mark(values[i], mark); });
    if (!is_gap[i] && !std::isnan(values[i]) && !is_usual_mark(values[i]))
    {
      least = std::min(least, values[i]);
      most = std::max(most, values[i]);
    }
  }
  for (std::size_t i = 0; i < values.size(); ++i)
  {
    const double size = std::abs(values[i]);
    // A real value is likelier to hit a small mark, so that must lie further out.
    const double margin = std::max((size < 1000 ? 2 : 0.1) * (most - least), 1e-3 * size);
    const bool is_far =
        least > most ? size > 1000 : values[i] < least - margin || values[i] > most + margin;
    is_gap[i] = is_gap[i] || (is_far && is_usual_mark(values[i]));
  }
  return is_gap;
}
} // namespace anechoic
