#include "solvers/finite_element/boundaries.h"

#include "input/weak_condition.h"

namespace anechoic::finite_element
{
namespace
{
/// Without viscosity or an inflow, a prescribed velocity is a piston: only its normal part counts.
bool gives_whole_velocity(const BoundarySettings &boundary, const Case &settings)
{
  return boundary.condition == Condition::no_slip ||
         (boundary.condition == Condition::prescribed && !boundary.incoming.velocity.empty() &&
          !boundary.has_incoming_pressure() &&
          (settings.equation->rules.carries_vortices || settings.medium.viscosity > 0));
}
} // namespace

template <int dim>
Boundaries<dim>::Boundaries(const Space<dim> &space, const Case &settings)
{
  if (settings.equation->rules.carries_vortices)
    reference_velocity = small_vector<dim>(settings.medium.mean_flow);
  space.communicator.agree(
      [&]
      {
        for (const BoundarySettings &boundary : settings.boundaries)
          waves.emplace_back(boundary, settings);
        list_faces(space, settings);
      });
  list_given_nodes(space, settings);
  list_entrance_nodes(space, settings);
  space.communicator.agree(
      [&]
      {
        for (const std::vector<DataNode> *nodes : {&given_nodes, &entrance_nodes})
          for (const DataNode &at : *nodes)
            if (at.boundary != no_boundary)
              waves[at.boundary].check_at(at.node.position);
      });
}

template <int dim>
void Boundaries<dim>::list_faces(const Space<dim> &space, const Case &settings)
{
  for (const auto &cell : space.cells)
    for (int face = 0; face < 2 * dim; ++face)
    {
      const LocalCell<dim> &local = space.local(cell);
      const int index = local.neighbours[face].boundary;
      if (index == no_boundary || gives_whole_velocity(settings.boundaries[index], settings))
        continue;
      const BoundarySettings &boundary = settings.boundaries[index];
      const SmallVector<dim> centre = face_centre<dim>(face);
      faces.push_back(
          {cell, static_cast<unsigned int>(face), index,
           weak_condition(boundary, space.mesh.geometry.outward_normal(local.map, face, centre),
                          settings),
           boundary.has_incoming_wave() && !local.in_layer(),
           boundary.condition == Condition::exact});
      if (faces.back().takes_wave)
        waves[index].check_at(space.mesh.geometry.point(local.map, centre));
    }
}

template <int dim>
void Boundaries<dim>::list_given_nodes(const Space<dim> &space, const Case &settings)
{
  // Where the two meet, no slip wins.
  const int no_slip = static_cast<int>(settings.boundaries.size()) + 1;
  given = space.label_nodes(
      [&](const auto &cell, unsigned int shape)
      {
        int label = 0;
        for (int face = 0; face < 2 * dim && space.component(shape) < dim; ++face)
        {
          const int index = space.local(cell).neighbours[face].boundary;
          if (index != no_boundary && space.fe.has_support_on_face(shape, face) &&
              gives_whole_velocity(settings.boundaries[index], settings))
            label = std::max(label, settings.boundaries[index].condition == Condition::no_slip
                                        ? no_slip
                                        : index + 1);
        }
        return label;
      });
  for (unsigned int i = 0; i < space.nodes.size(); ++i)
    if (const auto label = static_cast<int>(given.local_element(i)); label != 0)
      given_nodes.push_back(
          {i, space.nodes[i], label == no_slip ? no_boundary : label - 1, unit_vector<dim>(0)});
  if (!settings.equation->rules.carries_vortices)
    return;
  // The formula of an inflow need not hold beyond the user's mesh.
  const Vector in_layers = space.label_nodes([&](const auto &cell, unsigned int)
                                             { return space.local(cell).in_layer() ? 1 : 0; });
  for (DataNode &at : given_nodes)
    if (in_layers.local_element(at.index) != 0)
      at.node.position = space.mesh.plan.in_front_of(at.node.position);
}

template <int dim>
void Boundaries<dim>::list_entrance_nodes(const Space<dim> &space, const Case &settings)
{
  const LocalMesh<dim> &mesh = space.mesh;
  const auto n_boundaries = static_cast<int>(settings.boundaries.size());
  entrances = space.label_nodes(
      [&](const auto &cell, unsigned int shape)
      {
        const LocalCell<dim> &local = space.local(cell);
        int label = 0;
        for (int face = 0; face < 2 * dim && !local.in_layer() && space.component(shape) <= dim;
             ++face)
        {
          const int other = local.neighbours[face].cell;
          if (other < 0 || mesh.cells[other].entry == no_boundary ||
              !space.fe.has_support_on_face(shape, face))
            continue;
          for (const int side : mesh.cells[other].layers)
            if (mesh.plan.layers[side].side.boundaries.count(mesh.cells[other].entry) != 0)
              label = 1 + side * n_boundaries + mesh.cells[other].entry;
        }
        return label;
      });
  for (unsigned int i = 0; i < space.nodes.size(); ++i)
    if (const auto label = static_cast<int>(entrances.local_element(i)) - 1; label >= 0)
    {
      const Layer<dim> &layer = mesh.plan.layers[label / n_boundaries];
      const SmallVector<dim> &x = space.nodes[i].position;
      entrance_nodes.push_back({i, space.nodes[i], label % n_boundaries, layer.entrance().normal(x),
                                layer.depth(x) + layer.undamped_width(), space.node_materials[i]});
    }
  has_entrances = space.communicator.max(entrance_nodes.empty() ? 0 : 1) > 0;
}

template <int dim>
double Boundaries<dim>::deviation(const DataNode &at, double time)
{
  const double value = change_of_unknowns(
      waves[at.boundary](at.node.position, at.normal, at.depth, time, at.material.level(),
                         at.material.impedance()))[at.node.component];
  monitor.observe(value, waves[at.boundary].place(), at.node.position, time);
  return value;
}

template <int dim>
void Boundaries<dim>::impose_velocities(double time, double weight, Vector &target)
{
  for (const DataNode &at : given_nodes)
  {
    const double value = at.boundary == no_boundary
                             ? 0
                             : reference_velocity[at.node.component] + deviation(at, time);
    target.local_element(at.index) = (1 - weight) * target.local_element(at.index) + weight * value;
  }
}

template <int dim>
void Boundaries<dim>::set_entrance_waves(double time, Vector &target)
{
  for (const DataNode &at : entrance_nodes)
    target.local_element(at.index) = deviation(at, time);
}

template <int dim>
AcousticState<dim> Boundaries<dim>::wave_on(const Face &face, const SmallVector<dim> &x,
                                            const SmallVector<dim> &normal,
                                            const Material &material, double time)
{
  const AcousticState<dim> wave = change_of_unknowns(
      waves[face.boundary](x, normal, 0, time, material.level(), material.impedance()));
  monitor.observe(norm(wave), waves[face.boundary].place(), x, time);
  return wave;
}

template <int dim>
std::pair<double, double> Boundaries<dim>::given_speed_and_rate(double end_time) const
{
  // The golden ratio keeps the sample from falling on the zeros of a periodic inflow.
  constexpr double golden = 0.6180339887498949;
  const double moment = 1e-6 * end_time;
  double speed = 0;
  double rate = 0;
  for (const DataNode &at : given_nodes)
    for (int sample = 0; sample < 13 && at.boundary != no_boundary && at.node.component == 0;
         ++sample)
    {
      const auto velocity_at = [&](double time)
      {
        const AcousticState<dim> wave = waves[at.boundary](at.node.position, at.normal, 0, time);
        SmallVector<dim> velocity = reference_velocity;
        for (int d = 0; d < dim; ++d)
          velocity[d] += wave[d];
        return velocity;
      };
      const double time = end_time * std::fmod((sample + 1) * golden, 1);
      const double change = norm(velocity_at(time + moment) - velocity_at(time));
      if (!std::isfinite(change))
        continue;
      speed = std::max(speed, norm(velocity_at(time)));
      rate = std::max(rate, change == 0 ? 0 : change / moment);
    }
  return {speed, rate};
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(class Boundaries);
} // namespace anechoic::finite_element
