#pragma once

#include "physics/compressible/collocation/gas_model.h"
#include "solvers/collocation/cells/layout.h"

namespace anechoic::compressible
{
using collocation::Pack;

/// Finds fronts of sound that are too steep for their cells. A vortex that is poorly resolved makes
/// the velocity rough too, but the pressure far less so.
template <int dim>
class ShockSensor
{
public:
  struct Front
  {
    double size = 0; ///< The amplitude of the highest modes of the pressure, over rho c^2.
    int cell = -1;
    /// The highest Mach numbers anywhere: of the flow, and of its deviation from the mean flow.
    double mach = 0;
    double swirl = 0;
  };

  ShockSensor(const collocation::Layout<dim> &cell_layout, const Case &settings);

  /// In this rank's part of the region. Cells at a wall are left out, since its edges are singular.
  Front steepest(const Pack *vector) const;

private:
  Pack roughness(const std::vector<Pack> &values, int start, int stride) const;

  const collocation::Layout<dim> &layout;
  Gas<dim> gas;
  /// Their products with a line of values are the amplitudes of its highest Legendre modes.
  std::vector<std::vector<double>> filters;
  std::vector<bool> is_watched;
};
} // namespace anechoic::compressible
