#include "trace_links.h"

#include "../../../base/collective.h"

#include <deal.II/dofs/dof_accessor.h>

#include <boost/serialization/map.hpp>
#include <boost/serialization/string.hpp>
#include <boost/serialization/vector.hpp>

#include <map>
#include <numeric>

namespace anechoic::collocated
{
namespace
{
template <typename Cell>
unsigned int neighbors_face(const Cell &cell, unsigned int face)
{
  return cell->at_boundary(face) ? cell->periodic_neighbor_face_no(face)
                                 : cell->neighbor_face_no(face);
}

template <typename Cell>
std::string name_of_face(const Cell &cell, unsigned int face)
{
  return cell->id().to_string() + '/' + std::to_string(face);
}
} // namespace

template <int dim>
TraceLinks<dim>::TraceLinks(const FluxRegion<dim> &region, const std::vector<CellSeat<dim>> &seats,
                            std::size_t n_batches, unsigned int nodes_per_face,
                            unsigned int n_carried)
    : n_nodes(nodes_per_face),
      n_components(std::max(n_carried, 1U) * region.pml.law.n_components()),
      first_momentum(region.setup.first_momentum), face_length(std::size_t{n_nodes} * n_components),
      traces(2 * dim * n_batches * face_length, Lanes(0.)),
      links(2 * dim * n_batches * Lanes::size())
{
  std::map<typename FluxRegion<dim>::AnyCell, std::size_t> numbers;
  for (const auto &cell : region.cells)
    numbers.emplace(cell, numbers.size());
  std::vector<std::pair<std::size_t, unsigned int>> remote_faces;
  for (std::size_t c = 0; c < seats.size(); ++c)
    for (unsigned int f = 0; f < 2 * dim; ++f)
    {
      Link &link = link_of(seats[c], f);
      link.beyond = region.beyond(region.cells[c], f);
      if (n_carried > 0 && link.beyond != Beyond::layer)
        link.beyond = Beyond::far_field;
      if (link.beyond == Beyond::wall)
      {
        link.offset = wall_normals.size();
        for (const dealii::Tensor<1, dim> &normal : seats[c].face_normals[f])
          wall_normals.push_back(normal / normal.norm());
      }
      if (link.beyond != Beyond::layer)
        continue;
      const auto neighbor = numbers.find(region.cells[c]->neighbor_or_periodic_neighbor(f));
      if (neighbor == numbers.end())
      {
        remote_faces.emplace_back(c, f);
        continue;
      }
      const unsigned int other = neighbors_face(region.cells[c], f);
      link.offset = offset_of(seats[neighbor->second], other);
      link.order =
          order_between(seats[c].face_points[f], seats[neighbor->second].face_points[other]);
    }
  if (n_ranks(region.communicator) > 1)
    link_ranks(region, seats, remote_faces);
}

template <int dim>
void TraceLinks<dim>::link_ranks(
    const FluxRegion<dim> &region, const std::vector<CellSeat<dim>> &seats,
    const std::vector<std::pair<std::size_t, unsigned int>> &remote_faces)
{
  namespace MPI = dealii::Utilities::MPI;
  using Index = dealii::types::global_dof_index;
  const std::vector<Index> sizes =
      MPI::all_gather(region.communicator, Index(remote_faces.size() * face_length));
  const Index first = std::accumulate(
      sizes.begin(), sizes.begin() + MPI::this_mpi_process(region.communicator), Index());

  // By the face's name: where its trace is sent from, and its points.
  using Offers = std::map<std::string, std::pair<Index, std::vector<dealii::Tensor<1, dim>>>>;
  std::map<unsigned int, Offers> made;
  for (const auto &[c, f] : remote_faces)
  {
    made[region.cells[c]->neighbor_or_periodic_neighbor(f)->subdomain_id()][name_of_face(
        region.cells[c], f)] = {first + sent_offsets.size() * face_length, seats[c].face_points[f]};
    sent_offsets.push_back(offset_of(seats[c], f));
  }
  Offers received;
  for (auto &[rank, offers] : MPI::some_to_some(region.communicator, made))
    received.merge(offers);

  dealii::IndexSet owned(std::accumulate(sizes.begin(), sizes.end(), Index()));
  dealii::IndexSet ghosts(owned.size());
  owned.add_range(first, first + remote_faces.size() * face_length);
  for (const auto &[name, offer] : received)
    ghosts.add_range(offer.first, offer.first + face_length);
  shared.reinit(owned, ghosts, region.communicator);
  for (const auto &[c, f] : remote_faces)
  {
    const auto &cell = region.cells[c];
    const auto &[start, points] =
        received.at(name_of_face(cell->neighbor_or_periodic_neighbor(f), neighbors_face(cell, f)));
    link_of(seats[c], f) = {Beyond::layer, true, shared.get_partitioner()->global_to_local(start),
                            order_between(seats[c].face_points[f], points)};
  }
}

/// Both faces are moved to the origin, so periodic ones match too.
template <int dim>
unsigned int TraceLinks<dim>::order_between(std::vector<dealii::Tensor<1, dim>> own,
                                            std::vector<dealii::Tensor<1, dim>> theirs)
{
  for (auto *const points : {&own, &theirs})
  {
    const auto mean = std::accumulate(points->begin(), points->end(), dealii::Tensor<1, dim>()) /
                      static_cast<double>(n_nodes);
    for (dealii::Tensor<1, dim> &point : *points)
      point -= mean;
  }
  std::vector<unsigned int> order(n_nodes);
  for (unsigned int i = 0; i < n_nodes; ++i)
    for (unsigned int j = 1; j < n_nodes; ++j)
      if ((theirs[j] - own[i]).norm_square() < (theirs[order[i]] - own[i]).norm_square())
        order[i] = j;
  const auto known = std::find(orders.begin(), orders.end(), order);
  if (known != orders.end())
    return known - orders.begin();
  orders.push_back(order);
  return orders.size() - 1;
}

template <int dim>
void TraceLinks<dim>::exchange()
{
  if (shared.size() == 0)
    return;
  const auto *const numbers = reinterpret_cast<const double *>(traces.data());
  double *target = shared.begin();
  for (const std::size_t offset : sent_offsets)
    for (std::size_t i = 0; i < face_length; ++i)
      *target++ = numbers[offset + i * Lanes::size()];
  shared.update_ghost_values();
}

template <int dim>
void TraceLinks<dim>::join(std::size_t batch, unsigned int face, Lanes *flux)
{
  const Lanes *const own = trace(batch, face);
  std::copy_n(own, face_length, flux);
  for (unsigned int lane = 0; lane < Lanes::size(); ++lane)
  {
    const Link &link = links[(2 * dim * batch + face) * Lanes::size() + lane];
    if (link.beyond == Beyond::layer)
    {
      const double *const theirs =
          (link.is_remote ? shared.begin() : reinterpret_cast<const double *>(traces.data())) +
          link.offset;
      const std::size_t stride = link.is_remote ? 1 : Lanes::size();
      const unsigned int *const order = orders[link.order].data();
      for (unsigned int c = 0; c < n_components; ++c)
        for (unsigned int i = 0; i < n_nodes; ++i)
          flux[c * n_nodes + i][lane] -= theirs[(c * n_nodes + order[i]) * stride];
    }
    if (link.beyond == Beyond::region || link.beyond == Beyond::wall)
      for (std::size_t i = 0; i < face_length; ++i)
        flux[i][lane] = 0;
    // The mirrored state's part leaves only a force along the normal.
    for (unsigned int i = 0; i < n_nodes && link.beyond == Beyond::wall; ++i)
    {
      const dealii::Tensor<1, dim> &normal = wall_normals[link.offset + i];
      double force = 0;
      for (unsigned int d = 0; d < dim; ++d)
        force += 2 * normal[d] * own[(first_momentum + d) * n_nodes + i][lane];
      for (unsigned int d = 0; d < dim; ++d)
        flux[(first_momentum + d) * n_nodes + i][lane] = force * normal[d];
    }
  }
}

template class TraceLinks<2>;
template class TraceLinks<3>;
} // namespace anechoic::collocated
