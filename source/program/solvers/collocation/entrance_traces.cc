#include "solvers/collocation/entrance_traces.h"

namespace anechoic::collocation
{
std::vector<Entrance::Difference> EntranceTraces::follow(const RecordedStep &step)
{
  followed = &step;
  owner.step(step.time, step.length);
  followed = nullptr;
  return std::exchange(differences, {});
}

void EntranceTraces::transfer_state(StateArchive &archive)
{
  vortical_parts.resize(storage.size());
  archive.cells(face_ids,
                [&](std::size_t face, Record &record)
                {
                  const std::size_t n_nodes = storage.size() / face_ids.size();
                  for (std::size_t node = 0; node < n_nodes; ++node)
                    record(vortical_parts[face * n_nodes + node]);
                });
}

void EntranceTraces::give_region_states(int stage, double *vector) const
{
  for (std::size_t node = 0; node < storage.size() && followed != nullptr; ++node)
    for (std::size_t field = 0; field < n_fields; ++field)
      vector[storage[node].given[field]] =
          followed->values[node * values_per_node() + stage * n_fields + field];
}

void EntranceTraces::observe(int stage, double time, double length, const double *vector)
{
  if (followed != nullptr)
  {
    if (stage == 0)
      compare(vector);
    return;
  }
  if (stage == 0)
    steps.push_back({time, length, std::vector<double>(storage.size() * values_per_node())});
  for (std::size_t node = 0; node < storage.size(); ++node)
  {
    double *const values = &steps.back().values[node * values_per_node()];
    for (std::size_t field = 0; field < n_fields; ++field)
    {
      values[stage * n_fields + field] = vector[storage[node].own[field]];
      if (stage == 0)
        values[owner.n_stages * n_fields + field] = vector[storage[node].outside[field]];
    }
  }
}

/// This compares the jumps across the face, since those are free of any incoming wave. A vortex has
/// no divergence and moves with the flow, so its normal velocity changes at the rate of the flow
/// times the divergence along the face.
void EntranceTraces::compare(const double *vector)
{
  const int n = basis.size();
  const std::size_t n_face_nodes = power(n, static_cast<int>(dimension) - 1);
  differences.assign(storage.size(), {});
  vortical_parts.resize(storage.size());
  std::vector<SmallVector<3>> velocities(n_face_nodes);
  for (std::size_t first = 0; first < storage.size(); first += n_face_nodes)
  {
    for (std::size_t i = 0, node = first; i < n_face_nodes; ++i, ++node)
    {
      const Storage &at = storage[node];
      const double *const region = &followed->values[node * values_per_node()];
      const double *const layer = region + owner.n_stages * n_fields;
      const auto difference = [&](std::size_t field) {
        return (layer[field] - region[field]) - (vector[at.own[field]] - vector[at.outside[field]]);
      };
      for (std::size_t d = 0; d < dimension; ++d)
        velocities[i].entries[d] = difference(d);
      differences[node].whole = (difference(dimension) - dot(at.scaled_normal, velocities[i])) / 2;
      differences[node].of_sound = differences[node].whole + vortical_parts[node] / 2;
    }
    for (int axis = 0;
         axis + 1 < static_cast<int>(dimension) && norm(storage[first].scaled_gradients[0]) > 0;
         ++axis)
    {
      const std::vector<SmallVector<3>> slopes = differentiate(basis, velocities, axis);
      for (std::size_t i = 0, node = first; i < n_face_nodes; ++i, ++node)
      {
        // By the trapezoidal rule, half of this belongs to the step before.
        const double change =
            followed->length * dot(storage[node].scaled_gradients[axis], slopes[i]);
        differences[node].of_sound += change / 4;
        vortical_parts[node] += change;
      }
    }
  }
}
} // namespace anechoic::collocation
