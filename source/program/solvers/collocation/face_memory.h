#pragma once

#include "solvers/collocation/connections.h"
#include "solvers/collocation/sources.h"
#include "solvers/state_archive.h"

namespace anechoic::collocation
{
/// A condition that has unknowns of its own at the nodes of some faces.
class FaceMemory
{
public:
  virtual ~FaceMemory() = default;

  /// Corrects the outside states in the tail of @p vector, and advances the memory by the stage.
  void take_stage(double *vector, double time, const StageTargets &targets)
  {
    update(vector, time, stage.data(), rates.data());
    for (std::size_t i = 0; i < rates.size(); ++i)
    {
      stage[i] = solution[i] +
                 (targets.next != nullptr ? targets.to_next : targets.to_solution) * rates[i];
      solution[i] += targets.to_solution * rates[i];
    }
  }

  /// Saves or loads the memory of an owned @p cell.
  void transfer(int cell, Record &record)
  {
    for (auto [entry, end] = places.equal_range(cell); entry != end; ++entry)
    {
      record(solution[entry->second]);
      stage[entry->second] = solution[entry->second];
    }
  }

  std::size_t size() const { return solution.size(); }

protected:
  /// Adds unknowns to a @p cell, and returns the index of the first. The order within a cell must
  /// not depend on the partition.
  std::size_t add_unknowns(int cell, int count, double initial_value = 0)
  {
    for (int i = 0; i < count; ++i)
      places.emplace(cell, size() + i);
    for (std::vector<double> *values : {&solution, &stage, &rates})
      values->resize(values->size() + count, initial_value);
    return size() - count;
  }

  /// Sets the outside states, and the rates of the @p memory.
  virtual void update(double *vector, double time, const double *memory, double *memory_rates) = 0;

private:
  std::multimap<int, std::size_t> places;
  std::vector<double> solution;
  std::vector<double> stage;
  std::vector<double> rates;
};

/// The fields at node @p i of a @p trace, on a face of @p n nodes each way.
template <int n_fields>
SmallVector<n_fields> state_in(const double *vector, const Trace &trace, int i, int n)
{
  SmallVector<n_fields> q;
  for (int field = 0; field < n_fields; ++field)
    q[field] = vector[trace.at(field, i % n, i / n)];
  return q;
}

template <int n_fields>
void put_state(const SmallVector<n_fields> &q, double *vector, const Trace &trace, int i, int n)
{
  for (int field = 0; field < n_fields; ++field)
    vector[trace.at(field, i % n, i / n)] = q[field];
}
} // namespace anechoic::collocation
