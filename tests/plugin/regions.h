#pragma once

// GoogleMock has a function with the name of a macro of deal.II, so it comes first.
#include <gmock/gmock.h>

#include <anechoic/base/warnings.h>
#include <anechoic/grid/grow_layers.h>

#include <deal.II/fe/mapping.h>

#include <memory>

namespace anechoic::testing
{
/// Regions that hold the unit ball, or for a "part" its piece with positive coordinates.
enum class Outline
{
  box,
  ball,
  part_of_box,
  part_of_ball,
  simplex_box,
  /// These are for 2D. The ellipse has straight facets.
  ellipse,
  hexagon,
  triangle,
  simplex_disc,
  /// Open at x = -1 and 1, between walls with the id 1 that converge with a slope of 0.3.
  nozzle
};

/// The outer boundary has the id 0, and a part's plane across axis d has the id 1 + d. One
/// refinement gives cells of about 1/2. Hypercubes are distributed over the @p communicator.
template <int dim>
std::unique_ptr<dealii::Triangulation<dim>> make_region(Outline outline, unsigned int refinements,
                                                        MPI_Comm communicator = MPI_COMM_SELF);

/// A mapping that follows the mesh's manifolds to this degree. For simplices it is linear, and
/// the mesh loses its manifold ids unless they are all the same, as MappingFE asks.
template <int dim>
std::unique_ptr<dealii::Mapping<dim>> make_mapping(dealii::Triangulation<dim> &mesh,
                                                   unsigned int degree);

inline Absorber plain_pml(double width, unsigned int cells, double strength, double shift = 0.1)
{
  Absorber layer{LayerModel::pml, width, strength};
  layer.cells = cells;
  layer.frequency_shift = shift;
  return layer;
}

/// Collects the library's warnings while it lives.
struct CaughtWarnings
{
  CaughtWarnings()
  {
    set_warning_handler([this](const std::string &message) { text += message + '\n'; });
  }
  ~CaughtWarnings() { set_warning_handler({}); }

  std::string text;
};

/// The message of what @p action throws; empty if it throws nothing.
template <typename Action>
std::string complaint_of(const Action &action)
{
  try
  {
    action();
  }
  catch (const std::exception &failure)
  {
    return failure.what();
  }
  return {};
}

/// Depends on the point alone, so it is the same on any partition.
template <int dim>
double noise_at(const dealii::Point<dim> &x, unsigned int component = 0)
{
  double phase = 1.7 * component;
  for (int d = 0; d < dim; ++d)
    phase += (3571 + 977 * d) * std::sin((91.7 + 37 * d) * x[d] + phase);
  return std::sin(phase);
}
} // namespace anechoic::testing
