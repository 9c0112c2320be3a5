#pragma once

#include <deal.II/base/point.h>
#include <deal.II/grid/tria.h>

#include <functional>
#include <type_traits>

namespace anechoic
{
/// A material coefficient that may vary in space. It can be created from a number, a function of a
/// point, a function of a cell and a point, or a dealii::Function. A dealii::Function must outlive
/// this object.
template <int dim>
class Coefficient
{
public:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;
  using Point = dealii::Point<dim>;

  template <typename Source>
  Coefficient(const Source &source)
  {
    if constexpr (std::is_arithmetic_v<Source>)
      function = [value = source](const Cell &, const Point &) -> double { return value; };
    else if constexpr (std::is_invocable_v<Source, const Cell &, const Point &>)
      function = source;
    else if constexpr (std::is_invocable_v<Source, const Point &>)
      function = [of_point = std::function<double(const Point &)>(source)](
                     const Cell &, const Point &x) { return of_point(x); };
    else
      function = [&source](const Cell &, const Point &x) { return source.value(x, 0); };
  }

  double operator()(const Cell &cell, const Point &x) const { return function(cell, x); }

private:
  std::function<double(const Cell &, const Point &)> function;
};
} // namespace anechoic
