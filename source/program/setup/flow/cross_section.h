#pragma once

#include "setup/flow/face_nodes.h"
#include "support/nearest_points.h"

namespace anechoic
{
/// A flat part of the boundary as a mesh of spectral elements, on which the velocity along the
/// normal can be solved for.
template <int dim>
class CrossSection
{
public:
  CrossSection(const std::vector<FaceNodes<dim>> &faces, int degree);

  /// Holds the velocity at the node at @p x, if there is one.
  void hold(const SmallVector<dim> &x, double speed);

  double area() const;
  double flow_rate(const std::vector<double> &speeds) const;

  /// Lets viscosity act on @p speeds for a while.
  /// @param spread the kinematic viscosity times that time
  /// @param rate if given, a uniform pressure gradient keeps the flow rate at this value
  std::vector<double> develop(const std::vector<double> &speeds, double spread,
                              std::optional<double> rate) const;

  /// The mean of minus the Laplacian of @p speeds: the fall of the pressure over the viscosity.
  double friction(const std::vector<double> &speeds) const;

  Points<dim> nodes;
  std::shared_ptr<const NearestPoints> search;
  std::map<int, double> held; ///< The speeds at some of the nodes.

private:
  struct Entry
  {
    int row;
    int column;
    double value;
  };

  void add_face(const FaceNodes<dim> &face, const std::vector<int> &numbers, int degree);

  double tolerance = 0;
  std::vector<double> masses;
  std::vector<Entry> stiffness;
};
} // namespace anechoic
