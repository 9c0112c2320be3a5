#include "equation_watch.h"

#include "../../base/messages.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_values.h>

#include <map>

namespace anechoic
{
namespace
{
/// Up to 64 places where the damping is strong, and whose rows this rank's layer cells hold whole.
template <int dim>
std::vector<unsigned int> watched_places(const LayerRegion<dim> &region, const DofSubset &dofs)
{
  double least_rate = HUGE_VAL;
  for (const Absorber &absorber : region.layers.absorbers())
    least_rate = std::min(least_rate, 0.3 * absorber.strength / absorber.width);
  const dealii::FiniteElement<dim> &fe = region.dof_handler.get_fe();
  std::map<unsigned int, bool> suits;
  for (std::size_t c = 0; c < region.cells.size(); ++c)
  {
    const auto &cell = region.cells[c];
    const std::vector<unsigned int> &places = dofs.places(c);
    const bool is_damped = region.layers.at(cell, cell->center()).rate > least_rate;
    std::vector<bool> is_free(places.size());
    for (const DofSubset::Link &link : dofs.links(c))
      if (link.place == places[link.shape])
        is_free[link.shape] = true;
      else
        suits[link.place] = false;
    for (const unsigned int f : cell->face_indices())
      if (cell->at_boundary(f) || !cell->neighbor(f)->is_active() ||
          !cell->neighbor(f)->is_locally_owned() || cell->neighbor(f)->level() != cell->level() ||
          !region.layers.contains(cell->neighbor(f)))
        for (unsigned int i = 0; i < places.size(); ++i)
          is_free[i] = is_free[i] && !fe.has_support_on_face(i, f);
    for (unsigned int i = 0; i < places.size(); ++i)
      suits.try_emplace(places[i], true).first->second &= is_damped && is_free[i];
  }
  std::vector<unsigned int> all;
  for (const auto &[place, is_suited] : suits)
    if (is_suited)
      all.push_back(place);
  std::vector<unsigned int> some;
  for (std::size_t i = 0; i < all.size(); i += 1 + all.size() / 64)
    some.push_back(all[i]);
  return some;
}
} // namespace

template <int dim>
EquationWatch<dim>::EquationWatch(const LayerRegion<dim> &layer_region, const DofSubset &dofs,
                                  const dealii::Mapping<dim> &mapping,
                                  const dealii::Quadrature<dim> &quadrature,
                                  const WaveEquation<dim> &equation)
    : region(layer_region)
{
  std::map<unsigned int, std::size_t> row_at;
  for (const unsigned int place : watched_places(region, dofs))
  {
    row_at[place] = rows.size();
    rows.push_back({place});
  }
  dealii::FEValues<dim> shapes(mapping, region.dof_handler.get_fe(), quadrature,
                               dealii::update_values | dealii::update_gradients |
                                   dealii::update_quadrature_points | dealii::update_JxW_values);
  for (std::size_t c = 0; c < region.cells.size(); ++c)
    for (const unsigned int i : shapes.dof_indices())
    {
      const auto row = row_at.find(dofs.places(c)[i]);
      if (row == row_at.end())
        continue;
      const auto &cell = region.cells[c];
      shapes.reinit(cell);
      const Eigen::VectorXd zeros = Eigen::VectorXd::Zero(shapes.dofs_per_cell);
      RowPart &part =
          rows[row->second].parts.emplace_back(RowPart{static_cast<Eigen::Index>(c), zeros, zeros});
      for (const unsigned int q : shapes.quadrature_point_indices())
      {
        const dealii::Point<dim> &x = shapes.quadrature_point(q);
        const double m = equation.mass(cell, x) * shapes.JxW(q);
        const double k = equation.stiffness(cell, x) * shapes.JxW(q);
        const double r = equation.reaction(cell, x) * shapes.JxW(q);
        for (const unsigned int j : shapes.dof_indices())
        {
          const double product = shapes.shape_value(i, q) * shapes.shape_value(j, q);
          part.mass[equation.lumps_mass ? i : j] += m * product;
          part.stiffness[j] +=
              k * (shapes.shape_grad(i, q) * shapes.shape_grad(j, q)) + r * product;
        }
      }
    }
}

template <int dim>
void EquationWatch<dim>::note_motion(const Eigen::MatrixXd &u, const Eigen::MatrixXd &old_u,
                                     const Eigen::MatrixXd &expected)
{
  if (last_length == 0)
    return;
  // The second term allows for single precision.
  sums.motion += (u - old_u).squaredNorm() + 1e-8 * u.squaredNorm();
  sums.unexpected_motion += (u - expected).squaredNorm();
}

template <int dim>
void EquationWatch<dim>::look(const WaveStep &step, const InputVector &u,
                              const Eigen::MatrixXd &displacement, const Eigen::MatrixXd &rate,
                              const DofSubset::Values &force)
{
  if (has_warned)
    return;
  if (displacement.size() > 0)
    peak = std::max(peak, displacement.cwiseAbs().maxCoeff());
  const double dt = step.length();
  // The mean velocities of two steps differ by the forces of both.
  const double theta = step.scheme() == WaveStep::Scheme::theta_rule ? step.theta() : 1;
  for (Row &row : rows)
  {
    double momentum = 0;
    double own_force = 0;
    double mass = 0;
    for (const RowPart &part : row.parts)
    {
      momentum += part.mass.dot(rate.col(part.cell));
      own_force += part.stiffness.dot(displacement.col(part.cell));
      mass += part.mass.cwiseAbs().sum();
    }
    const double whole_force = own_force + force.local_element(row.place);
    const double residual =
        step.scheme() == WaveStep::Scheme::newmark
            ? momentum + whole_force
            : (momentum - row.last_momentum + (1 - theta) * last_length * row.last_force) / dt +
                  theta * whole_force;
    // The alpha methods balance their forces up to half a step earlier than Newmark's does.
    const double slack =
        step.scheme() == WaveStep::Scheme::newmark && step.theta() > 0.5
            ? (std::abs(momentum - row.last_momentum) + std::abs(own_force - row.last_own_force)) /
                  2
            : 0;
    row.last_momentum = momentum;
    row.last_own_force = own_force;
    row.last_force = whole_force;
    if (last_length == 0)
      continue;
    sums.residual += std::pow(std::max(std::abs(residual) - slack, 0.), 2);
    sums.layer_force += std::pow(whole_force - own_force, 2);
    sums.own_force += own_force * own_force;
    sums.unit_residual += std::pow(mass / (dt * dt), 2);
  }
  last_length = dt;
  if (++n_steps % 8 == 0)
    judge(u);
}

template <int dim>
void EquationWatch<dim>::judge(const InputVector &u)
{
  std::vector totals{sums.residual,      sums.layer_force, sums.own_force,
                     sums.unit_residual, sums.motion,      sums.unexpected_motion};
  dealii::Utilities::MPI::sum(totals, region.communicator, totals);
  sums = {};
  has_warned = totals[5] > 0.01 * totals[4] && totals[4] > 1e-200;
  if (has_warned)
    return issue_warning(
        "WaveBoundary: the displacement, velocity and acceleration given to advance() do not "
        "follow Newmark's formula for this step, so the layer reflects. Give the "
        "WaveStep your own length, beta and gamma, and give advance() the new values of all "
        "three.");
  const double residual = std::sqrt(totals[0]);
  // The margins leave room for a little friction, and for schemes that damp.
  if (!(residual > 0.3 * std::sqrt(totals[1]) && residual > 0.05 * std::sqrt(totals[2])))
    return;
  // The user's linear solver may leave an error in proportion to the largest u anywhere.
  const auto is_above_noise = [&]
  {
    return residual >
           1e-4 * dealii::Utilities::MPI::max(peak, region.communicator) * std::sqrt(totals[3]);
  };
  if (!is_above_noise())
    return;
  for (const dealii::types::global_dof_index dof : region.dof_handler.locally_owned_dofs())
  {
    double value = 0;
    u.read(&dof, 1, &value);
    peak = std::max(peak, std::abs(value));
  }
  has_warned = is_above_noise();
  if (has_warned)
    issue_warning(sentence(
        "WaveBoundary: in the layers your solution does not satisfy the layer's equation, so the "
        "layer reflects. The residual is ",
        residual / std::sqrt(totals[1]),
        " times the layer's own force. Check that the WaveStep has your step length, that "
        "scaled_by() has your factor on M, that m and k match your matrices, and that each solve "
        "includes the layer's terms once. Keep sources out of the layers, and declare any term r u "
        "with set_reaction()."));
}

template class EquationWatch<1>;
template class EquationWatch<2>;
template class EquationWatch<3>;
} // namespace anechoic
