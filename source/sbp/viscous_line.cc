#include <anechoic/sbp/viscous_line.h>

#include <Eigen/SparseLU>

#include <stdexcept>
#include <utility>

namespace anechoic
{
namespace
{
using Sparse = Eigen::SparseMatrix<double>;
using Triplets = std::vector<Eigen::Triplet<double>>;

Sparse sparse(Eigen::Index rows, Eigen::Index columns, const Triplets &entries)
{
  Sparse matrix(rows, columns);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

/// Adds E_tested^T matrix E_used, where each E lists the entries of its three rows.
void add_coupling(Triplets &sum, const Triplets &tested, const Eigen::Matrix3d &matrix,
                  const Triplets &used)
{
  for (const auto &left : tested)
    for (const auto &right : used)
      sum.emplace_back(left.col(), right.col(),
                       left.value() * matrix(left.row(), right.row()) * right.value());
}

/// A V - B dV/dx, as it meets the test functions.
Eigen::Matrix3d flux_matrix(const ViscousAcoustics &system)
{
  Eigen::Matrix3d flux;
  flux << system.mean_flow, system.sound_speed, 0, system.sound_speed, system.mean_flow,
      -system.kinematic_viscosity, 0, 0, 0;
  return flux;
}
} // namespace

struct ViscousLine::Parts
{
  /// The weak form of a block: what remains of the strong form without the fluxes at its ends.
  void add_block(const SbpOperator &block, int first)
  {
    Triplets entries;
    std::array<Triplets, 2> traces;
    const std::array<int, 2> end_nodes{0, block.size() - 1};
    for (const auto &[row, column, value] : block.q())
    {
      entries.emplace_back(row, column, value);
      for (int i = 0; i < 2; ++i)
        for (int j = 0; j < 2; ++j)
          fixed_terms.emplace_back(i * n + first + column, j * n + first + row,
                                   flux_matrix(system)(i, j) * value);
      for (int end = 0; end < 2; ++end)
        if (row == end_nodes[end])
          traces[end].emplace_back(2, n + first + column, value / block.weights()[row]);
    }
    const Eigen::Map<const Eigen::VectorXd> weights(block.weights().data(), block.size());
    mass.segment(first, block.size()) = mass.segment(n + first, block.size()) = weights;
    const Sparse q = sparse(block.size(), block.size(), entries);
    const Sparse stiffness = q.transpose() * weights.cwiseInverse().asDiagonal() * q;
    for (int column = 0; column < block.size(); ++column)
      for (Sparse::InnerIterator entry(stiffness, column); entry; ++entry)
        fixed_terms.emplace_back(n + first + entry.row(), n + first + column,
                                 -system.kinematic_viscosity * entry.value());
    for (int end = 0; end < 2; ++end)
      traces[end].insert(traces[end].end(),
                         {{0, first + end_nodes[end], 1}, {1, n + first + end_nodes[end], 1}});
    block_traces.push_back(traces);
  }

  /// @param lift one over the least weight at the two nodes
  void join(const Triplets &left, const Triplets &right, double lift)
  {
    const double forward = std::abs(system.mean_flow + system.sound_speed) / 2;
    const double backward = std::abs(system.mean_flow - system.sound_speed) / 2;
    Eigen::Matrix3d damping;
    damping << forward + backward, forward - backward, 0, forward - backward,
        forward + backward + 2 * system.kinematic_viscosity * lift, 0, 0, 0, 0;
    Eigen::Matrix3d symmetry = Eigen::Matrix3d::Zero();
    symmetry(2, 1) = system.kinematic_viscosity;
    for (const double tested : {1., -1.})
      for (const double used : {1., -1.})
        add_coupling(fixed_terms, tested > 0 ? left : right,
                     (used * symmetry - tested * flux_matrix(system) - tested * used * damping) / 2,
                     used > 0 ? left : right);
  }

  const Triplets &end_trace(int end) const
  {
    return end == 0 ? block_traces.front()[0] : block_traces.back()[1];
  }

  SmallVector<3> trace_of(int end, const double *values) const
  {
    SmallVector<3> trace;
    for (const auto &entry : end_trace(end))
      trace[entry.row()] += entry.value() * values[entry.col()];
    return trace;
  }

  void factorize(double time_step)
  {
    Triplets terms = fixed_terms;
    for (int end = 0; end < static_cast<int>(ends.size()); ++end)
    {
      Eigen::Matrix3d matrix = (end == 0 ? 1 : -1) * flux_matrix(system);
      for (int i = 0; i < 3; ++i)
        for (int j = 0; j < 3; ++j)
          matrix(i, j) += ends[end].matrix()[i][j];
      add_coupling(terms, end_trace(end), matrix, end_trace(end));
    }
    for (int i = 0; i < 2 * n; ++i)
      terms.emplace_back(i, i, -2 * mass[i] / time_step);
    inverse.compute(-sparse(2 * n, 2 * n, terms));
    if (inverse.info() != Eigen::Success)
      throw std::runtime_error("The matrix of a ViscousLine could not be factorised.");
    factorized_for = time_step;
  }

  ViscousAcoustics system;
  int n = 0;
  Eigen::VectorXd mass;
  Triplets fixed_terms;
  std::vector<std::array<Triplets, 2>> block_traces;
  std::vector<ViscousEnd> ends;
  Eigen::SparseLU<Sparse> inverse;
  double factorized_for = 0;
  std::vector<double> state;
};

ViscousLine::ViscousLine(const ViscousAcoustics &equations, const std::vector<SbpOperator> &blocks,
                         const std::optional<std::array<EndOptions, 2>> &ends, double duration,
                         const std::vector<double> &initial_state)
    : parts(std::make_unique<Parts>())
{
  if (!(equations.sound_speed > 0) || !(equations.kinematic_viscosity >= 0))
    throw std::invalid_argument(
        "A ViscousLine needs a positive sound speed, and a viscosity of 0 or more.");
  parts->system = equations;
  parts->state = initial_state;
  for (const SbpOperator &block : blocks)
  {
    parts->n += block.size();
    if (!block.has_ends() && (ends || blocks.size() > 1))
      throw std::invalid_argument(
          "A ViscousLine with a periodic operator can have no other blocks and no end conditions.");
  }
  if (blocks.empty() || static_cast<int>(initial_state.size()) != 2 * parts->n)
    throw std::invalid_argument(
        "A ViscousLine needs at least one block, and an initial p and u at each node.");
  parts->mass.resize(2 * parts->n);
  int first = 0;
  for (const SbpOperator &block : blocks)
  {
    parts->add_block(block, first);
    first += block.size();
  }
  for (std::size_t left = 0; left + (ends ? 1 : 0) < blocks.size() && blocks[0].has_ends(); ++left)
  {
    const std::size_t right = (left + 1) % blocks.size();
    parts->join(parts->block_traces[left][1], parts->block_traces[right][0],
                1 / std::min(blocks[left].weights().back(), blocks[right].weights().front()));
  }
  for (int end = 0; end < 2 && ends; ++end)
    parts->ends.emplace_back(equations, end == 0 ? LineEnd::left : LineEnd::right, (*ends)[end],
                             duration, parts->trace_of(end, initial_state.data()));
}

ViscousLine::ViscousLine(ViscousLine &&) noexcept = default;
ViscousLine &ViscousLine::operator=(ViscousLine &&) noexcept = default;
ViscousLine::~ViscousLine() = default;

const std::vector<double> &ViscousLine::state() const
{
  return parts->state;
}

std::vector<double> ViscousLine::history() const
{
  std::vector<double> values = parts->state;
  for (const ViscousEnd &end : parts->ends)
  {
    const std::vector<double> own = end.history();
    values.push_back(static_cast<double>(own.size()));
    values.insert(values.end(), own.begin(), own.end());
  }
  return values;
}

void ViscousLine::set_history(const std::vector<double> &values)
{
  auto next = values.begin();
  const auto take = [&](double count)
  {
    if (!(count >= 0 && count <= static_cast<double>(values.end() - next)))
      throw std::invalid_argument("The history was saved by a different ViscousLine.");
    const auto first = std::exchange(next, next + static_cast<std::ptrdiff_t>(count));
    return std::vector<double>(first, next);
  };
  parts->state = take(2 * parts->n);
  for (ViscousEnd &end : parts->ends)
    end.set_history(take(take(1)[0]));
}

void ViscousLine::step(double time_step, const std::vector<double> &source,
                       const std::array<SmallVector<2>, 2> &end_data)
{
  if (!(time_step > 0) || (!source.empty() && source.size() != parts->state.size()))
    throw std::invalid_argument("A ViscousLine needs a positive time step, and a source that is "
                                "empty or has the size of the state.");
  // Steps that differ by rounding share a matrix.
  if (std::abs(time_step - parts->factorized_for) < 1e-9 * time_step)
    time_step = parts->factorized_for;
  for (ViscousEnd &end : parts->ends)
    end.begin_step(time_step);
  if (time_step != parts->factorized_for)
    parts->factorize(time_step);

  Eigen::Map<Eigen::VectorXd> state(parts->state.data(), parts->mass.size());
  Eigen::VectorXd rhs = 2 / time_step * state;
  if (!source.empty())
    rhs += Eigen::Map<const Eigen::VectorXd>(source.data(), rhs.size());
  rhs.array() *= parts->mass.array();
  const auto n_ends = static_cast<int>(parts->ends.size());
  for (int end = 0; end < n_ends; ++end)
  {
    const SmallVector<3> memory = parts->ends[end].memory();
    for (const auto &entry : parts->end_trace(end))
      rhs[entry.col()] +=
          entry.value() *
          (memory[entry.row()] - dot(end_data[end], parts->ends[end].matrix()[entry.row()]));
  }
  const Eigen::VectorXd middle = parts->inverse.solve(rhs);
  for (int end = 0; end < n_ends; ++end)
    parts->ends[end].end_step(parts->trace_of(end, middle.data()) -
                              SmallVector<3>{{end_data[end][0], end_data[end][1], 0}});
  state = 2 * middle - state;
}
} // namespace anechoic
