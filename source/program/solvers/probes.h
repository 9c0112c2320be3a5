#pragma once

#include "solvers/nodal_cells.h"

#include <vector>

namespace anechoic
{
/// Evaluates the solution at the case's probes. A probe between cells takes their mean, so it
/// reads the same on any number of ranks.
template <int dim>
class Probes
{
public:
  /// Throws an input error, on every rank, for a probe outside the user's mesh.
  Probes(const LocalMesh<dim> &local_mesh, const SolverInput &input)
      : Probes(local_mesh, input, input.settings.output.probes,
               input.settings.place("Output/Probes"), "probe")
  {
  }

  /// The same for other points, each called a @p noun.
  Probes(const LocalMesh<dim> &local_mesh, const SolverInput &input,
         const std::vector<std::vector<double>> &coordinates, const Place &place,
         const std::string &noun);

  /// For each probe, the pressure and then the velocity.
  std::vector<double> values(const CellStates<dim> &states_of) const;

  struct Hit
  {
    std::size_t probe;
    int cell;
    SmallVector<dim> reference;
    double badness;
  };

  /// In this rank's cells.
  const std::vector<Hit> &local_hits() const { return hits; }

  /// One over the number of cells, on all ranks, that share the point of a @p hit.
  double share_of(const Hit &hit) const { return 1 / hits_per_probe[hit.probe]; }

private:
  void find_hits(const Points<dim> &points);

  const LocalMesh<dim> &mesh;
  int degree;
  LinearAcoustics<dim> equations;
  Communicator communicator;
  std::vector<Hit> hits;
  std::vector<double> hits_per_probe;
};
} // namespace anechoic
