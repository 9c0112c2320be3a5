#include "input/tone_formula.h"

#include "input/formula_terms.h"

#include <limits>
#include <numeric>

namespace anechoic
{
namespace
{
/// What lies between the parentheses, if @p text is @p opening and all that it opens.
std::optional<std::string> enclosed_by(const std::string &opening, const std::string &text)
{
  if (text.rfind(opening, 0) != 0)
    return std::nullopt;
  std::size_t end = opening.size();
  for (int depth = 1; depth > 0 && end < text.size(); ++end)
    depth += text[end] == '(' ? 1 : text[end] == ')' ? -1 : 0;
  return end == text.size() ? std::optional(text.substr(opening.size(), end - opening.size() - 1))
                            : std::nullopt;
}

/// The one factor of a part of a ProductTerm, without its spaces; empty if it has more, or divides.
std::optional<std::string> sole_factor(std::string product)
{
  product.erase(std::remove(product.begin(), product.end(), ' '), product.end());
  return enclosed_by("1*(", product);
}

/// Whether the text shows that a @p formula is a function of space, plus t times a constant.
bool grows_evenly(const std::string &formula)
{
  const std::vector<ProductTerm> terms = product_terms(formula);
  return std::all_of(
      terms.begin(), terms.end(),
      [&](const ProductTerm &term)
      {
        if (term.in_time == "1" && term.is_separable())
          return true;
        if (varies_in_space(term.in_space) || (term.in_time != "1" && !term.is_separable()))
          return false;
        const std::optional<std::string> factor =
            sole_factor(term.is_separable() ? term.in_time : term.mixed);
        const std::optional<std::string> sum = factor ? enclosed_by("(", *factor) : std::nullopt;
        return factor == "t" || factor == "-t" || (sum && grows_evenly(*sum));
      });
}
} // namespace

std::optional<ToneFormula> ToneFormula::of(const std::string &formula, const Place &place)
{
  ToneFormula result;
  if (is_random(formula) || !result.add_terms(formula, "1", "1", place) || result.tones.size() < 2)
    return std::nullopt;
  return result;
}

bool ToneFormula::add_terms(const std::string &formula, const std::string &in_space,
                            const std::string &in_time, const Place &place)
{
  for (const ProductTerm &term : product_terms(formula))
  {
    const std::string space = in_space + "*(" + term.in_space + ")";
    const std::string time = in_time + "*" + term.in_time;
    std::optional<std::string> factor = term.is_separable() ? "cos(0)" : sole_factor(term.mixed);
    if (!factor)
      return false;
    const std::string sign = factor->front() == '-' ? "*(-1)" : "";
    factor->erase(0, sign.empty() ? 0 : 1);
    if (const std::optional<std::string> sum = enclosed_by("(", *factor))
    {
      if (!add_terms(*sum, space + sign, time, place))
        return false;
      continue;
    }
    const std::optional<std::string> of_cosine = enclosed_by("cos(", *factor);
    const std::optional<std::string> angle = of_cosine ? of_cosine : enclosed_by("sin(", *factor);
    if (!angle || !grows_evenly(*angle))
      return false;
    const Expression phase(*angle + (of_cosine ? "+pi/2" : ""), place);
    constexpr double long_time = 0x1p40;
    const double omega =
        (phase(SmallVector<3>(), long_time) - phase(SmallVector<3>(), 0)) / long_time;
    if (!std::isfinite(omega))
      return false;
    tones.push_back({{space + sign, place}, {time, place}, phase, omega});
  }
  return true;
}

std::size_t ToneFormula::index_of(const SmallVector<3> &x) const
{
  if (n_visited < visits.size() && points[visits[n_visited]].position == x.entries)
    return visits[n_visited++];
  const auto [entry, is_new] = indices.try_emplace(x.entries, points.size());
  if (is_new)
  {
    points.push_back({x.entries, std::numeric_limits<double>::quiet_NaN(), 0});
    for (const Tone &tone : tones)
    {
      const double size = tone.in_space(x, 0);
      const double phase = tone.phase(x, 0);
      factors.insert(factors.end(), {size * std::sin(phase), size * std::cos(phase)});
    }
  }
  visits.resize(std::max(visits.size(), n_visited + 1));
  return visits[n_visited++] = entry->second;
}

double ToneFormula::operator()(const SmallVector<3> &x, double time) const
{
  if (known_time != time)
  {
    known_time = time;
    n_visited = 0;
    at_known_time.clear();
    for (const Tone &tone : tones)
    {
      const double size = tone.in_time(x, time);
      at_known_time.insert(at_known_time.end(), {size * std::cos(tone.omega * time),
                                                 size * std::sin(tone.omega * time)});
    }
  }
  const std::size_t index = index_of(x);
  Point &point = points[index];
  if (point.time != time)
  {
    point.time = time;
    point.value = std::transform_reduce(at_known_time.begin(), at_known_time.end(),
                                        &factors[index * at_known_time.size()], 0.);
  }
  return point.value;
}
} // namespace anechoic
