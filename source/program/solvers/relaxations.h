#pragma once

#include "solvers/data_monitor.h"
#include "solvers/relaxation_data.h"
#include "solvers/solver.h"

#include <anechoic/sbp/multiple_penalties.h>

namespace anechoic
{
/// A solver's nodes on this rank, outside its layers.
template <int dim>
struct RelaxationNodes
{
  struct Node
  {
    SmallVector<dim> position;
    double weight;
    std::size_t index;
    double level = 1; ///< As in MediumAtFace.
  };

  /// The value at a station, as a sum over entries of `nodes`.
  struct Stencil
  {
    std::size_t station;
    std::vector<NodeWeight> terms;
  };

  std::vector<Node> nodes;
  /// What each field of (u, P) adds to a node's index in the solver's vector.
  std::array<std::size_t, dim + 1> offsets{};
  /// Throws, on every rank, for a station outside the mesh.
  std::function<std::vector<Stencil>(const RelaxationSettings &)> locate_stations;
};

/// The Relaxation sections that draw the fields to their data at nodes or at stations.
template <int dim>
class Relaxations
{
public:
  /// All ranks call this together.
  Relaxations(const RelaxationNodes<dim> &nodes, const SolverInput &input);

  /// An explicit step must resolve this.
  double largest_rate() const { return rate_bound; }

  void add_rates(double time, double middle_of_step, const double *values,
                 const std::function<void(std::size_t, double)> &add);

  DataMonitor monitor;

  /// If it is set, it turns the data of a zone into the solver's unknowns. It also takes the level
  /// at the site, and the present P there.
  std::function<AcousticState<dim>(const RelaxationData<dim> &, const AcousticState<dim> &, double,
                                   double)>
      to_unknowns;

private:
  struct Site
  {
    Observation observation;
    SmallVector<dim> position;
    std::optional<std::size_t> station;
    double level;
  };

  struct Zone
  {
    RelaxationData<dim> data;
    std::vector<Site> sites;
  };

  void add_zone(const RelaxationNodes<dim> &nodes,
                const std::vector<typename RelaxationNodes<dim>::Stencil> &stencils,
                const RelaxationSettings &keys, const Case &settings,
                std::vector<double> &rates_at_nodes);

  std::array<std::size_t, dim + 1> offsets;
  std::vector<Zone> zones;
  double rate_bound = 0;
};
} // namespace anechoic
