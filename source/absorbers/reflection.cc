#include <anechoic/absorbers/reflection.h>

#include "../equations/eigen_matrices.h"
#include "../equations/scalar_unknown.h"
#include "slab_schemes.h"

#include <anechoic/absorbers/perturbative.h>
#include <anechoic/absorbers/system_terms.h>

#include <Eigen/Eigenvalues>
#include <Eigen/QR>

#include <map>
#include <stdexcept>

namespace anechoic
{
using namespace scattering;

namespace
{
/// The waves grow this little in a radian of time, which tells the two directions apart.
constexpr double causal_growth = 1e-8;

Block to_block(const dealii::FullMatrix<double> &matrix)
{
  return to_eigen(matrix).cast<Complex>();
}

template <int dim>
NormalSystem along(const dealii::Tensor<1, dim> &normal, const HyperbolicSystem<dim> &system)
{
  const Eigen::Index m = system.n_components();
  if (m > most_unknowns)
    throw std::invalid_argument("ReflectionModel supports systems with up to 12 unknowns.");
  NormalSystem result{to_block(system.jacobian(normal)), Block(m, m), Eigen::VectorXd(m)};
  result.wave_speed = system.wave_speed(normal);
  const auto modes = system.modes(normal);
  Eigen::Index column = 0;
  for (const int sign : {1, -1, 0})
    for (const auto &[speed, projector] : modes)
    {
      if ((speed > 0) - (speed < 0) != sign)
        continue;
      const Eigen::MatrixXd matrix = to_eigen(projector);
      const Eigen::MatrixXd range = matrix.colPivHouseholderQr().householderQ();
      for (long i = 0; i < std::lround(matrix.trace()); ++i, ++column)
      {
        result.modes.col(column) = (matrix * range.col(i)).cast<Complex>();
        result.speeds[column] = speed;
        result.n_forward += sign > 0 ? 1 : 0;
        result.n_backward += sign < 0 ? 1 : 0;
      }
    }
  return result;
}

/// The rows that take an amplitude from a state: one for a scalar unknown, or else one for each
/// unknown, weighted so that their units do not matter (Osborne's balancing).
template <int dim>
Block amplitude_rows(const HyperbolicSystem<dim> &system, SpaceScheme scheme)
{
  const Eigen::Index m = system.n_components();
  if (scheme != SpaceScheme::exact && scheme != SpaceScheme::collocation)
    return identity(m).bottomRows(1);
  if (const std::optional<unsigned int> scalar = scalar_unknown(system))
    return identity(m).row(*scalar);
  Eigen::MatrixXd couplings = Eigen::MatrixXd::Zero(m, m);
  for (unsigned int d = 0; d < dim; ++d)
    couplings += to_eigen(system.jacobian(d)).cwiseAbs();
  couplings.diagonal().setZero();
  Eigen::VectorXd weights = Eigen::VectorXd::Ones(m);
  for (Eigen::Index sweep = 0; sweep < 20 * m; ++sweep)
  {
    const Eigen::Index c = sweep % m;
    const double row = couplings.row(c).sum();
    const double column = couplings.col(c).sum();
    const double factor = row > 0 ? std::sqrt(column / row) : 0;
    weights[c] *= factor;
    couplings.row(c) *= factor;
    couplings.col(c) *= factor > 0 ? 1 / factor : 0;
  }
  return weights.cast<Complex>().asDiagonal();
}

/// H, which the damping rate multiplies, by the powers of i k_t / (s + decay).
struct LayerSymbol
{
  std::array<Block, 3> powers;
  double decay = 0;
  Block pade_part; ///< where f of the Pade form acts
  double time_shift = 0;
  double drift = 0;
};

/// How a wave travels before the layer.
struct Approach
{
  Complex s;
  Complex ik; ///< along the tangent
  double wave_number = 0;
  Block free; ///< s + i k B
  /// What the undamped medium would reflect, if it went on for ever each way.
  Block ahead;
  Block behind;
  Block incident;     ///< the forward wave
  Block to_amplitude; ///< of a backward wave, over that of the incident one
};
} // namespace

template <int dim>
struct ReflectionModel<dim>::Implementation
{
  using Direction = dealii::Tensor<1, dim>;

  Implementation(const HyperbolicSystem<dim> &equations, const Direction &into,
                 const Direction &beside, const NormalDiscretization &mesh)
      : system(equations.with_mass_matrix(
            dealii::FullMatrix<double>(dealii::IdentityMatrix(equations.n_components())))),
        normal(into), tangent(beside), resolution(mesh), across(along(normal, system)),
        scheme(make_slab_scheme(across, resolution)),
        amplitude(amplitude_rows(system, resolution.scheme))
  {
  }

  bool is_continuous() const { return resolution.scheme == SpaceScheme::exact; }

  /// Only a single amplitude has a phase.
  static Complex size_of(const Block &amplitudes)
  {
    return amplitudes.size() == 1 ? amplitudes(0, 0) : amplitudes.norm();
  }

  const typename HyperbolicSystem<dim>::Mode &fastest_mode(double angle)
  {
    if (!std::isfinite(angle) || (dim == 1 && angle != 0))
      throw std::invalid_argument("The angle of a wave must be finite, and must be 0 in 1D.");
    if (modes.count(angle) == 0)
      modes.emplace(angle,
                    system.modes(std::cos(angle) * normal + std::sin(angle) * tangent).back());
    return modes.at(angle);
  }

  bool arrives(double angle)
  {
    const auto &[speed, projector] = fastest_mode(angle);
    const double group_speed = (to_block(projector) * across.jacobian).trace().real();
    return speed > 0 && group_speed > 1e-6 * speed;
  }

  /// Of the modes that a row of cells passes unchanged, the one whose state is most like sound.
  template <typename Likeness>
  Block incident_wave(const Block &passage, const Block &ahead, const Likeness &likeness) const
  {
    if (passage.size() == 1)
      return identity(1);
    const Eigen::ComplexEigenSolver<Block> modes_of_row(passage);
    Block best;
    double best_score = -1;
    for (Eigen::Index i = 0; i < passage.rows(); ++i)
    {
      const Block forward = modes_of_row.eigenvectors().col(i);
      const Block q = scheme->state(forward, ahead * forward);
      const double score = likeness(Block(q / q.norm()), std::abs(modes_of_row.eigenvalues()[i]));
      if (!(score <= best_score))
      {
        best_score = score;
        best = forward;
      }
    }
    return best;
  }

  /// @param n_cells how far before the layer the echo is measured
  template <typename Likeness>
  Approach approach(double frequency, double wave_number, double along_tangent, int n_cells,
                    const Likeness &likeness) const
  {
    if (!(frequency > 0 && std::isfinite(frequency + along_tangent)))
      throw std::invalid_argument(
          "A wave needs a finite, positive frequency and a finite wave number.");
    Approach way;
    way.s = 2 * M_PI * frequency * Complex(causal_growth, -1);
    way.wave_number = wave_number;
    way.ik = Complex(0, along_tangent);
    way.free = scheme->in_own_basis(way.s * identity(system.n_components()) +
                                    way.ik * to_block(system.jacobian(tangent)));
    const Slab cell = scheme->slab({way.free, {}, {}}, 0,
                                   is_continuous() ? 1 / wave_number : resolution.cell_size, 1);
    const Slab endless = cell.endless();
    way.ahead = endless.at_front;
    way.behind = endless.at_back;
    way.incident = incident_wave(cell.passage(way.ahead), way.ahead, likeness);
    Block backward = identity(way.behind.cols());
    for (int i = 0; i < n_cells; ++i)
      backward = cell.reversed().passage(way.behind) * backward;
    way.to_amplitude = amplitude * scheme->state(way.behind * backward, backward) /
                       size_of(amplitude * scheme->state(way.incident, way.ahead * way.incident));
    return way;
  }

  const Approach &approach(const PlaneWave &wave)
  {
    const std::pair key{wave.frequency, wave.angle};
    if (travelling.count(key) == 0)
    {
      const auto &mode = fastest_mode(wave.angle);
      const double k = 2 * M_PI * wave.frequency / mode.speed;
      // Continuous elements also have modes that cling to the layer, and die out in a few cells.
      travelling[key] = approach(
          wave.frequency, k, k * std::sin(wave.angle),
          resolution.scheme == SpaceScheme::taylor_hood ? 8 : 0,
          [&](const Block &q, double passed)
          { return std::pow(passed, 0.25) / (0.1 + (q - to_block(mode.projector) * q).norm()); });
    }
    return travelling[key];
  }

  const Approach &approach(const EvanescentWave &wave)
  {
    const std::pair key{wave.frequency, wave.wave_number};
    if (evanescent.count(key) == 0)
      evanescent[key] =
          approach(wave.frequency, std::abs(wave.wave_number), wave.wave_number, 0,
                   [&](const Block &q, double passed) { return passed * (amplitude * q).norm(); });
    return evanescent[key];
  }

  LayerSymbol symbol_of(const Absorber &absorber) const
  {
    const Eigen::Index m = system.n_components();
    LayerSymbol symbol;
    symbol.powers.fill(Block::Zero(m, m));
    symbol.pade_part = Block::Zero(m, m);
    if (absorber.model == LayerModel::pml)
    {
      symbol.decay = absorber.frequency_shift;
      symbol.time_shift = pml_time_shift(system, normal);
      if constexpr (dim > 1)
        symbol.drift =
            (system.modes(tangent).front().speed + system.modes(tangent).back().speed) / 2;
      symbol.powers[0] = across.jacobian;
    }
    else if (!has_memory(absorber.model))
      symbol.powers[0] = to_block(simple_layer_matrix(system, normal, absorber.model));
    else if constexpr (dim == 1)
      throw std::invalid_argument(
          "In 1D, higher orders add nothing to a layer. Use a layer of order 0.");
    else
    {
      const bool is_pade = absorber.model == LayerModel::pade;
      const PerturbativeLayer<dim> layer = higher_order_layer(system, normal, absorber);
      symbol.decay = absorber.frequency_shift;
      symbol.powers[0] = to_block(layer.zeroth);
      for (int d = 0; d < dim; ++d)
      {
        symbol.powers[1] += tangent[d] * to_block(layer.first[d]);
        for (int e = 0; e < dim; ++e)
        {
          symbol.powers[2] += tangent[d] * tangent[e] * to_block(layer.second[d][e]);
          symbol.pade_part(d, e) = is_pade ? normal[d] * normal[e] : 0;
        }
      }
    }
    for (Block &power : symbol.powers)
      power = scheme->in_own_basis(power);
    symbol.pade_part = scheme->in_own_basis(symbol.pade_part);
    return symbol;
  }

  Block damped_part(const Absorber &absorber, const LayerSymbol &symbol, const Approach &way) const
  {
    if (absorber.model == LayerModel::pml)
    {
      const Complex carried = way.s + symbol.drift * way.ik;
      return (way.free + carried * symbol.time_shift * symbol.powers[0]) /
             ((absorber.is_transported ? carried : way.s) + symbol.decay);
    }
    const Complex z = way.ik / (way.s + symbol.decay);
    const Complex half_square = std::pow(across.wave_speed * z, 2) / 2.;
    return symbol.powers[0] + z * symbol.powers[1] + z * z * symbol.powers[2] +
           half_square / (1. - half_square) * symbol.pade_part;
  }

  unsigned int n_slabs(const Absorber &absorber, const Approach &way) const
  {
    if (!is_continuous())
      return absorber.cells;
    // A PML depends only on the integral of its rate, which a slab has exactly.
    if (absorber.profile == DampingProfile::constant || absorber.model == LayerModel::pml)
      return 1;
    return static_cast<unsigned int>(
        std::min(30 + 12 * way.wave_number * absorber.width + 6 * absorber.strength, 3000.));
  }

  /// On the sound that enters at the back, in units of its speed.
  double entering_penalty(const ConditionOptions &condition) const
  {
    if (condition.form == ConditionForm::penalized)
      return -2 * condition.penalty * across.wave_speed / across.speeds.minCoeff();
    return condition.form == ConditionForm::characteristic ? condition.penalty : 1;
  }

  Complex reflection(const Absorber &absorber, const LayerSymbol &symbol, Block back,
                     const Approach &way) const
  {
    Medium medium{way.free, {}, {}};
    unsigned int slabs = is_continuous() ? 0 : 1;
    double length = resolution.cell_size;
    if (absorber.model != LayerModel::none)
    {
      medium.damped = damped_part(absorber, symbol, way);
      const double mach =
          (across.speeds.maxCoeff() + across.speeds.minCoeff()) / 2 / across.wave_speed;
      const bool is_eased = absorber.is_eased_along_flow && absorber.model == LayerModel::pml;
      medium.damping.emplace(absorber.width, absorber.strength * (is_eased ? 1 - mach * mach : 1),
                             across.wave_speed, absorber.profile);
      slabs = n_slabs(absorber, way);
      length = absorber.width / slabs;
    }
    const double penalty = entering_penalty(absorber.condition);
    for (unsigned int i = slabs; i-- > 0;)
      back = scheme->slab(medium, i * length, length, i + 1 == slabs ? penalty : 1).closed_by(back);
    const Block reflected =
        solve(identity(back.rows()) - back * way.behind, (back - way.ahead) * way.incident);
    return size_of(way.to_amplitude * reflected);
  }

  template <typename Wave>
  std::vector<Complex> reflections(const Absorber &absorber, const std::vector<Wave> &waves)
  {
    if (absorber.cells == 0 || !(absorber.frequency_shift >= 0))
      throw std::invalid_argument(
          "The Absorber needs at least one cell, and a frequency shift of 0 or more.");
    std::vector<Complex> result(waves.size());
    if (across.n_backward == 0 || across.n_forward == 0 || waves.empty())
      return result;
    const LayerSymbol symbol = symbol_of(absorber);
    const Block back =
        scheme->boundary(to_block(condition_matrix(system, normal, absorber.condition)));
    for (std::size_t i = 0; i < waves.size(); ++i)
      result[i] = reflection(absorber, symbol, back, approach(waves[i]));
    return result;
  }

  HyperbolicSystem<dim> system;
  Direction normal;
  Direction tangent;
  NormalDiscretization resolution;
  NormalSystem across;
  std::unique_ptr<SlabScheme> scheme;
  Block amplitude;
  std::map<double, typename HyperbolicSystem<dim>::Mode> modes;
  std::map<std::pair<double, double>, Approach> travelling;
  std::map<std::pair<double, double>, Approach> evanescent;
};

template <int dim>
ReflectionModel<dim>::ReflectionModel(const HyperbolicSystem<dim> &system,
                                      const dealii::Tensor<1, dim> &normal,
                                      const dealii::Tensor<1, dim> &tangent,
                                      const NormalDiscretization &resolution)
{
  if (!(std::abs(normal.norm() - 1) + std::abs(tangent.norm() - (dim > 1 ? 1 : 0)) +
            std::abs(normal * tangent) <
        1e-6))
    throw std::invalid_argument("The normal and the tangent must be orthogonal unit vectors; in 1D "
                                "the tangent is zero.");
  self = std::make_unique<Implementation>(system, normal, tangent, resolution);
}

template <int dim>
ReflectionModel<dim>::ReflectionModel(ReflectionModel &&) noexcept = default;

template <int dim>
ReflectionModel<dim> &ReflectionModel<dim>::operator=(ReflectionModel &&) noexcept = default;

template <int dim>
ReflectionModel<dim>::~ReflectionModel() = default;

template <int dim>
bool ReflectionModel<dim>::arrives(double angle) const
{
  return self->arrives(angle);
}

template <int dim>
std::vector<double> ReflectionModel<dim>::reflections(const Absorber &absorber,
                                                      const std::vector<PlaneWave> &waves)
{
  for (const PlaneWave &wave : waves)
    if (!arrives(wave.angle))
      throw std::invalid_argument(
          "A wave does not travel towards the layer. Check its angle with arrives().");
  std::vector<double> sizes;
  for (const Complex ratio : self->reflections(absorber, waves))
    sizes.push_back(std::abs(ratio));
  return sizes;
}

template <int dim>
std::vector<Complex>
ReflectionModel<dim>::near_field_reflections(const Absorber &absorber,
                                             const std::vector<EvanescentWave> &waves)
{
  for (const EvanescentWave &wave : waves)
    if (dim == 1 || wave.wave_number == 0)
      throw std::invalid_argument(
          "An evanescent wave needs 2D or 3D, and a nonzero wave number along the layer.");
  return self->reflections(absorber, waves);
}

template class ReflectionModel<1>;
template class ReflectionModel<2>;
template class ReflectionModel<3>;
} // namespace anechoic
