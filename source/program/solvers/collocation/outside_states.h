#pragma once

#include "solvers/acoustic_face.h"
#include "solvers/collocation/connections.h"
#include "solvers/data_monitor.h"

#include <optional>
#include <vector>

namespace anechoic::collocation
{
/// Computes the states outside boundary faces, and passes incoming waves into the region. A layer
/// holds only the difference from its incoming wave, so the wave itself is not damped.
template <int dim>
class OutsideStates
{
public:
  OutsideStates(const Layout<dim> &layout, const std::vector<ComputedFace> &computed_faces,
                const Case &settings);

  /// Fills the faces' traces in the tail of @p vector.
  void update(double *vector, double time);

  const DataMonitor &monitor() const { return data; }

  /// Of this rank's faces that take data.
  double driven_area() const { return area; }

private:
  struct Node
  {
    SmallVector<dim> position;
    SmallVector<dim> normal; ///< out of the region
    double depth;
    double still_depth; ///< 1 unless in water
  };

  struct Face
  {
    Trace source;
    Trace target;
    std::size_t first_node;
    int boundary;
    bool takes_data;
    /// Between a layer and the region: how often the wave is added to the neighbour's state.
    std::optional<double> wave_factor;
  };

  void add_face(const Layout<dim> &layout, const ComputedFace &computed, const Case &settings);

  AcousticState<dim> water_outside(const Face &face, const AcousticState<dim> &source,
                                   const Node &node, const AcousticState<dim> &wave) const;

  /// Writes rule(source state, node, incoming wave) at each node.
  template <typename Rule>
  void fill(const Face &face, double *vector, double time, const Rule &rule);

  std::optional<ShallowWater<dim>> water;
  int n_line_nodes;
  std::vector<AcousticFace<dim>> boundaries;
  std::vector<Face> faces;
  std::vector<Node> nodes;
  DataMonitor data;
  double area = 0;
};
} // namespace anechoic::collocation
