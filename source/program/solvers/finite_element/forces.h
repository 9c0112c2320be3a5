#pragma once

#include "solvers/finite_element/space.h"

namespace anechoic::finite_element
{
/// The force of the fluid on the boundaries of Output/Forces, outside the layers.
template <int dim>
class Forces
{
public:
  Forces(const Space<dim> &elements, const Case &settings);

  /// @p solution must have its ghosts. All ranks call this together.
  std::vector<double> values(const Vector &solution) const;

private:
  struct Face
  {
    typename Space<dim>::Cell cell;
    int number;
    std::size_t body;
  };

  const Space<dim> &space;
  MediumSettings medium;
  std::size_t n_bodies;
  std::vector<Face> faces;
};
} // namespace anechoic::finite_element
