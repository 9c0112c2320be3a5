#include "input/value_checks.h"

#include "input/expression.h"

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
  if (!settings.is_tank())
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
  if (!fields.velocity.empty() && settings.has_one_field())
    throw input_error(settings.place(velocity_path),
                      "these equations have one field, which stands where the pressure does. "
                      "Remove this key; advection takes its speed from Medium/Mean flow.");
  if (!fields.velocity.empty())
    require_length(settings, settings.place(velocity_path), fields.velocity.size(), "semicolons");
  for (const std::string &component : fields.velocity)
    check_expression(component, settings.dimension, settings.place(velocity_path));
}
} // namespace anechoic
