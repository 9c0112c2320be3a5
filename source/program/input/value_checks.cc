#include "input/value_checks.h"

#include "input/expression.h"
#include "input/formula_terms.h"

#include <fmt/format.h>

namespace anechoic
{
void require_length(const Case &settings, const Place &place, std::size_t length,
                    const std::string &separators)
{
  if (static_cast<int>(length) != settings.dimension)
    throw input_error(place, fmt::format("has {} {}, but Dimension is {}. Give one for each "
                                         "direction, separated by {}.",
                                         length, length == 1 ? "component" : "components",
                                         settings.dimension, separators));
}

void require_point(const Case &settings, const Place &place, std::size_t length,
                   const std::string &separators)
{
  if (!settings.equation->has_vertical_axis)
    require_length(settings, place, length, separators);
  else if (static_cast<int>(length) != settings.mesh_dimension())
    throw input_error(
        place,
        fmt::format("a tank takes only the horizontal coordinates here. Give {}, separated by {}.",
                    settings.dimension == 2 ? "one for x" : "two for x and y", separators));
}

void check_fields(const Case &settings, const FieldExpressions &fields,
                  const std::string &pressure_path, const std::string &velocity_path)
{
  if (!fields.pressure.empty())
    check_expression(fields.pressure, settings.dimension, settings.place(pressure_path));
  if (!fields.velocity.empty() && !settings.equation->fields.has_velocity)
    throw input_error(settings.place(velocity_path),
                      "these equations have one field, which the pressure keys set. Remove this "
                      "key; advection takes its speed from Medium/Mean flow.");
  if (!fields.velocity.empty())
    require_length(settings, settings.place(velocity_path), fields.velocity.size(), "semicolons");
  for (const std::string &component : fields.velocity)
    check_expression(component, settings.dimension, settings.place(velocity_path));
}

void require_finite_signals(const Case &settings, const FieldExpressions &fields,
                            const std::string &scalar_path, const std::string &velocity_path)
{
  const auto check = [&](const std::string &formula, const Place &place)
  {
    constexpr int n_samples = 200;
    for (const ProductTerm &term :
         varies_in_time(formula) ? product_terms(formula) : std::vector<ProductTerm>())
    {
      const Expression signal(term.in_time, place);
      for (int i = 0; i <= n_samples; ++i)
        if (const double time = 1. * i / n_samples * settings.end_time;
            !std::isfinite(signal(SmallVector<1>(), time)))
          throw input_error(place, fmt::format("is not finite at t = {:g}. Look for a division by "
                                               "zero, or a root or logarithm of a negative number.",
                                               time));
    }
  };
  check(fields.scalar(), settings.place(scalar_path));
  for (const std::string &component : fields.velocity)
    check(component, settings.place(velocity_path));
}
} // namespace anechoic
