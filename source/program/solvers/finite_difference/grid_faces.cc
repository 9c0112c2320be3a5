#include "solvers/finite_difference/grid_faces.h"

#include "mesh/box_faces.h"

namespace anechoic::finite_difference
{
template <int dim>
GridFaces<dim>::GridFaces(const SbpGrid &box, const Case &settings) : grid(box)
{
  const auto boundaries = box_faces(settings);
  for (int number = 0; number < 2 * dim; ++number)
  {
    const BoundarySettings *const keys = boundaries[number];
    if (keys == nullptr)
      continue;
    Face &face = faces[number].emplace(
        Face{{*keys, settings}, (number % 2 == 0 ? -1. : 1.) * unit_vector<dim>(number / 2), {}});
    for (std::size_t i = 0; i < grid.face_nodes(number).size() && keys->has_incoming_wave(); ++i)
    {
      std::copy_n(grid.position(grid.face_nodes(number)[i]).entries.begin(), dim,
                  face.positions.emplace_back().entries.begin());
      face.wave.check_at(face.positions.back());
    }
  }
}

template <int dim>
double GridFaces<dim>::excess_damping(int face) const
{
  // A mirrored state puts the whole of the penalty on one field.
  const bool reflects = faces[face] && (faces[face]->condition == Condition::wall ||
                                        faces[face]->condition == Condition::prescribed);
  return reflects ? 0.6 : std::max(penalty(face) - 1, 0.);
}

template <int dim>
AcousticState<dim> GridFaces<dim>::incoming(const Face &face, std::size_t i, double time)
{
  if (face.positions.empty())
    return {};
  const AcousticState<dim> wave = face.wave(face.positions[i], face.normal, 0, time);
  monitor.observe(norm(wave), face.wave.place(), face.positions[i], time);
  return wave;
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(class GridFaces);
} // namespace anechoic::finite_difference
