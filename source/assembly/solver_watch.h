#pragma once

#include "../base/collective.h"
#include "layer_memory.h"

#include <map>

namespace anechoic
{
/// Looks at the first steps of a flow solver for signs that OpenBoundary does not suit it. Each
/// function returns a warning, or nothing, and all ranks call it together.
template <int dim>
class SolverWatch
{
public:
  SolverWatch(const LayerMemory<dim> &layer_memory,
              const dealii::hp::MappingCollection<dim> &mappings);

  /// Whether some layer has a faster medium than its damping is made for.
  std::string check_medium() const;

  /// After each step. It warns once at most.
  std::string look(const TimeStep &step);

private:
  /// One weight for each node of the pressure that only plain, locally owned cells touch.
  std::vector<double> test_function() const;

  bool is_divergence_free(const TimeStep &step) const;
  bool has_wall_against_flow() const;

  const LayerMemory<dim> &memory;
  MPI_Comm communicator;
  /// By node: what it adds to the two terms of the mass balance, tested with test_function().
  std::map<unsigned int, std::array<double, 2>> balance;
  double mesh_size = 0;
  unsigned int steps_left = 0;
  unsigned int n_suspect_steps = 0;
};
} // namespace anechoic
