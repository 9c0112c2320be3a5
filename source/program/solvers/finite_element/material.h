#pragma once

#include "setup/local_mesh.h"

namespace anechoic::finite_element
{
/// The medium at a point, over that of the small waves far away. These numbers multiply the time
/// derivatives of the velocity and of P.
struct Material
{
  double density = 1;
  double compressibility = 1;

  template <int dim>
  double of_component(int component) const
  {
    return component < dim ? density : compressibility;
  }

  double impedance() const { return std::sqrt(density / compressibility); }
  double level() const { return 1 / (density * compressibility); } ///< As in MediumAtFace.
};

/// The Material at the quadrature points of the owned cells and of their faces, and at their
/// corners.
template <int dim>
class MaterialTable
{
public:
  /// @param points of the quadrature in 1D
  MaterialTable(const LocalMesh<dim> &mesh, const std::vector<double> &points,
                const Case &settings);

  bool is_uniform() const { return values.empty(); }

  /// At the quadrature point @p q of a cell.
  Material at(int cell, unsigned int q) const
  {
    return is_uniform() ? Material() : values[cell][inner[q]];
  }

  /// At the one of all those points that is nearest to @p x.
  Material near(int cell, const SmallVector<dim> &x) const;

private:
  std::vector<int> inner; ///< The place of each quadrature point among all points of a cell.
  std::vector<Points<dim>> positions;
  std::vector<std::vector<Material>> values;
};
} // namespace anechoic::finite_element
