#include "dof_subset.h"

#include <boost/serialization/vector.hpp>

#include <algorithm>
#include <map>
#include <numeric>

namespace anechoic
{
namespace
{
void sort_and_thin(std::vector<DofSubset::Index> &indices)
{
  std::sort(indices.begin(), indices.end());
  indices.erase(std::unique(indices.begin(), indices.end()), indices.end());
}

unsigned int position_in(const std::vector<DofSubset::Index> &sorted, DofSubset::Index index)
{
  return std::lower_bound(sorted.begin(), sorted.end(), index) - sorted.begin();
}
} // namespace

DofSubset::DofSubset(const std::vector<std::vector<Index>> &cell_dofs,
                     const dealii::IndexSet &owned,
                     const dealii::AffineConstraints<double> &constraints, MPI_Comm communicator)
{
  const auto masters_of = [&](Index dof)
  {
    if (!constraints.is_constrained(dof))
      return std::vector<std::pair<Index, double>>{{dof, 1}};
    is_inhomogeneous = is_inhomogeneous || constraints.is_inhomogeneously_constrained(dof);
    return *constraints.get_constraint_entries(dof);
  };
  std::vector<Index> needed;
  for (const std::vector<Index> &dofs : cell_dofs)
    for (const Index dof : dofs)
    {
      needed.push_back(dof);
      for (const auto &[master, weight] : masters_of(dof))
        needed.push_back(master);
    }
  sort_and_thin(needed);
  const std::vector<unsigned int> place_of = number(needed, owned, communicator);

  for (const std::vector<Index> &dofs : cell_dofs)
  {
    cell_places.emplace_back();
    cell_links.emplace_back();
    for (unsigned int i = 0; i < dofs.size(); ++i)
    {
      cell_places.back().push_back(place_of[position_in(needed, dofs[i])]);
      for (const auto &[master, weight] : masters_of(dofs[i]))
        cell_links.back().push_back({i, place_of[position_in(needed, master)], weight});
    }
  }
}

/// Each rank numbers those of its DoFs that any rank needs, and tells the others.
std::vector<unsigned int> DofSubset::number(const std::vector<Index> &needed,
                                            const dealii::IndexSet &owned, MPI_Comm communicator)
{
  namespace MPI = dealii::Utilities::MPI;
  std::vector<unsigned int> places(needed.size());
  if (n_ranks(communicator) == 1)
  {
    users_indices = needed;
    partitioner = std::make_shared<MPI::Partitioner>(needed.size());
    std::iota(places.begin(), places.end(), 0);
    return places;
  }

  dealii::IndexSet foreign(owned.size());
  for (const Index dof : needed)
    if (owned.is_element(dof))
      users_indices.push_back(dof);
    else
      foreign.add_index(dof);
  foreign.compress();
  const std::vector<unsigned int> owners = MPI::compute_index_owner(owned, foreign, communicator);
  std::map<unsigned int, std::vector<Index>> questions;
  for (unsigned int i = 0; i < owners.size(); ++i)
    questions[owners[i]].push_back(foreign.nth_index_in_set(i));
  std::map<unsigned int, std::vector<Index>> asked = MPI::some_to_some(communicator, questions);
  for (const auto &[rank, dofs] : asked)
    users_indices.insert(users_indices.end(), dofs.begin(), dofs.end());
  sort_and_thin(users_indices);

  const std::vector<Index> counts = MPI::all_gather(communicator, Index(users_indices.size()));
  const Index first = std::accumulate(
      counts.begin(), counts.begin() + MPI::this_mpi_process(communicator), Index());
  for (auto &[rank, dofs] : asked)
    for (Index &dof : dofs)
      dof = first + position_in(users_indices, dof);
  std::map<Index, Index> renumbered;
  for (const auto &[rank, answers] : MPI::some_to_some(communicator, asked))
    for (std::size_t i = 0; i < answers.size(); ++i)
      renumbered[questions[rank][i]] = answers[i];

  dealii::IndexSet mine(std::accumulate(counts.begin(), counts.end(), Index()));
  dealii::IndexSet ghosts(mine.size());
  mine.add_range(first, first + users_indices.size());
  for (const auto &[dof, new_number] : renumbered)
    ghosts.add_index(new_number);
  partitioner = std::make_shared<MPI::Partitioner>(mine, ghosts, communicator);
  for (std::size_t i = 0; i < needed.size(); ++i)
    places[i] = owned.is_element(needed[i]) ? position_in(users_indices, needed[i])
                                            : partitioner->global_to_local(renumbered[needed[i]]);
  users_indices.resize(users_indices.size() + renumbered.size());
  for (std::size_t i = 0; i < needed.size(); ++i)
    users_indices[places[i]] = needed[i];
  return places;
}

DofSubset::Values DofSubset::read(const InputVector &vector) const
{
  Values values = zeros();
  vector.read(users_indices.data(), values.locally_owned_size(), values.begin());
  values.update_ghost_values();
  return values;
}

void DofSubset::add(Values &values, const OutputVector &vector) const
{
  values.compress(dealii::VectorOperation::add);
  vector.add(users_indices.data(), values.locally_owned_size(), values.begin());
  vector.finish();
}

Eigen::MatrixXd DofSubset::gather(const Values &values, Eigen::Index n_shapes, Eigen::Index n_cells,
                                  Constrained reading) const
{
  Eigen::MatrixXd columns = Eigen::MatrixXd::Zero(n_shapes, n_cells);
  for (Eigen::Index c = 0; c < n_cells; ++c)
  {
    for (Eigen::Index i = 0; i < n_shapes && reading != Constrained::homogeneous; ++i)
      columns(i, c) = values.local_element(cell_places[c][i]);
    if (reading == Constrained::as_stored)
      continue;
    for (const Link &link : cell_links[c])
      columns(link.shape, c) = 0;
    for (const Link &link : cell_links[c])
      columns(link.shape, c) += link.weight * values.local_element(link.place);
  }
  return columns;
}

void DofSubset::scatter(const Eigen::MatrixXd &columns, Values &values) const
{
  for (Eigen::Index c = 0; c < columns.cols(); ++c)
    for (const Link &link : cell_links[c])
      values.local_element(link.place) += link.weight * columns(link.shape, c);
}

void DofSubset::add_block(std::size_t row_cell, std::size_t column_cell,
                          const Eigen::MatrixXd &block, const OutputMatrix &matrix) const
{
  const auto indices_of = [&](const std::vector<Link> &some)
  {
    std::vector<Index> indices(some.size());
    for (std::size_t i = 0; i < some.size(); ++i)
      indices[i] = users_indices[some[i].place];
    sort_and_thin(indices);
    std::vector<unsigned int> positions(some.size());
    for (std::size_t i = 0; i < some.size(); ++i)
      positions[i] = position_in(indices, users_indices[some[i].place]);
    return std::pair(indices, positions);
  };
  const std::vector<Link> &tests = cell_links[row_cell];
  const std::vector<Link> &trials = cell_links[column_cell];
  const auto [rows, row_of] = indices_of(tests);
  const auto [columns, column_of] = indices_of(trials);
  if (rows.empty() || columns.empty())
    return;
  dealii::FullMatrix<double> entries(rows.size(), columns.size());
  for (std::size_t i = 0; i < tests.size(); ++i)
    for (std::size_t j = 0; j < trials.size(); ++j)
      entries(row_of[i], column_of[j]) +=
          tests[i].weight * trials[j].weight * block(tests[i].shape, trials[j].shape);
  matrix.add(rows, columns, entries);
}
} // namespace anechoic
