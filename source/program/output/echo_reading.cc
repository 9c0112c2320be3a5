#include "output/echo_reading.h"

#include <fmt/format.h>

namespace anechoic
{
namespace
{
std::string figures_text(const EchoFigures &echo)
{
  // Less is rounding.
  const auto shown = [](double size) { return size < 1e-12 ? 0 : size; };
  return (echo.measured ? fmt::format("measured {:.1e}", shown(*echo.measured)) : "not measured") +
         (echo.predicted ? fmt::format(", predicted {:.1e}", shown(*echo.predicted)) : "") +
         (echo.target ? fmt::format(", target {:g}", *echo.target) : ", no target");
}
} // namespace

std::string describe(const EchoReading &reading)
{
  std::string text = fmt::format("echo       {}\n", figures_text(reading));
  if (!reading.measured)
    return text + fmt::format("           since {}\n", reading.obstacle);
  if (reading.is_relative_to_velocity)
    text += "           relative to rho c times the initial velocity, since there is hardly any "
            "pressure\n";
  for (const SideEcho &echo : reading.sides)
    text += fmt::format("           {}: {}\n", echo.side.name, figures_text(echo));
  return text;
}
} // namespace anechoic
