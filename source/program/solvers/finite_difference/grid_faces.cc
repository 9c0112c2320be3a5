#include "solvers/finite_difference/grid_faces.h"

#include "mesh/box_faces.h"

namespace anechoic::finite_difference
{
template <int dim>
GridFaces<dim>::GridFaces(const SbpGrid &box, Case &settings)
    : grid(box), medium(acoustics_of<dim>(settings))
{
  const auto boundaries = box_faces<dim>(settings);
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
    if (dim == 2 && keys->condition == Condition::exact &&
        settings.equations == Equations::acoustics)
      exact_sides.emplace_back(number, *keys, settings, grid.axis(1 - number / 2), 1);
  }
}

template <int dim>
std::size_t GridFaces<dim>::memory_size() const
{
  std::size_t size = 0;
  for (const ExactSide &side : exact_sides)
    size += side.memory_size();
  return size;
}

template <int dim>
std::array<bool, 6> GridFaces<dim>::walls() const
{
  std::array<bool, 6> is_wall{};
  for (int number = 0; number < 2 * dim; ++number)
    is_wall[number] = faces[number] && faces[number]->condition == Condition::wall;
  return is_wall;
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

template <int dim>
const OnFaces<double> &GridFaces<dim>::for_advection(double time, const double *u)
{
  for (int number = 0; number < 2 * dim; ++number)
  {
    const std::vector<std::size_t> &nodes = grid.face_nodes(number);
    values[number].resize(nodes.size());
    for (std::size_t i = 0; i < nodes.size(); ++i)
      values[number][i] =
          u[nodes[i]] + penalty(number) * (incoming(*faces[number], i, time)[dim] - u[nodes[i]]);
  }
  return values;
}

/// A wave f that enters along the normal has df/dt + c df/dn = 2 df/dt.
template <int dim>
const OnFaces<double> &GridFaces<dim>::for_wave(double time)
{
  for (int number = 0; number < 2 * dim; ++number)
  {
    values[number].clear();
    const double moment = 0.01 / (grid.lift(number) * medium.sound_speed());
    // Before t = 0 an expression may mean nothing, so the difference looks ahead.
    constexpr std::array<double, 4> stencil{-11. / 6, 3, -1.5, 1. / 3};
    for (std::size_t i = 0; faces[number] && i < faces[number]->positions.size(); ++i)
    {
      double &data = values[number].emplace_back();
      for (int k = 0; k < 4; ++k)
        data += 2 * stencil[k] / moment * incoming(*faces[number], i, time + k * moment)[dim];
      monitor.observe(data, faces[number]->wave.place(), faces[number]->positions[i], time);
    }
  }
  return values;
}

template <int dim>
const OnFaces<AcousticState<dim>> &GridFaces<dim>::for_acoustics(double time, const double *q,
                                                                 double *rates)
{
  for (int number = 0; number < 2 * dim; ++number)
  {
    const std::vector<std::size_t> &nodes = grid.face_nodes(number);
    states[number].resize(nodes.size());
    for (std::size_t i = 0; i < nodes.size(); ++i)
    {
      const Face &face = *faces[number];
      AcousticState<dim> inside;
      for (int field = 0; field <= dim; ++field)
        inside[field] = q[field * grid.size() + nodes[i]];
      states[number][i] = face.condition == Condition::exact && dim == 2
                              ? inside
                              : face.outside_state(inside, face.normal, incoming(face, i, time));
    }
  }
  if constexpr (dim == 2)
  {
    std::size_t first = 3 * grid.size();
    for (ExactSide &side : exact_sides)
    {
      side.evaluate(states[side.face], q + first, rates + first);
      first += side.memory_size();
    }
  }
  return states;
}

template class GridFaces<1>;
template class GridFaces<2>;
template class GridFaces<3>;
} // namespace anechoic::finite_difference
