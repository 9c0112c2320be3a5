#include "output/field_series.h"

#include "equations/deal_ii_versions.h"
#include "support/files.h"

#include <deal.II/base/data_out_base.h>

#include <fmt/format.h>

namespace anechoic
{
namespace
{
namespace vtk = dealii::DataOutBase;

/// A rank writes larger meshes in several pieces, which bounds the memory that output takes.
constexpr std::size_t nodes_per_piece = 250'000;

std::vector<std::string> field_names(const Case &settings)
{
  std::vector<std::string> names{settings.is_tank()    ? "head"
                                 : settings.is_water() ? "elevation"
                                                       : "pressure",
                                 "layer"};
  if (settings.is_tank())
    names.emplace_back("water_fraction");
  names.resize(names.size() + settings.dimension, "velocity");
  return names;
}

auto vector_fields(unsigned int n_fields, unsigned int dim)
{
  return std::vector{std::tuple{n_fields - dim, n_fields - 1, std::string("velocity"),
                                dealii::DataComponentInterpretation::component_is_part_of_vector}};
}

/// The solver's own nodes are the corners of the small cells, so no value is interpolated.
template <int dim>
vtk::Patch<dim, dim> patch_of(const CellFields &cell, std::size_t index)
{
  vtk::Patch<dim, dim> patch;
  patch.reference_cell = dealii::ReferenceCells::get_hypercube<dim>();
  patch.patch_index = index;
  patch.n_subdivisions = cell.nodes_per_direction - 1;
  patch.points_are_available = true;
  const int n_scalars = cell.water_fraction.empty() ? 2 : 3;
  patch.data.reinit(n_scalars + 2 * dim, cell.points.size());
  for (std::size_t node = 0; node < cell.points.size(); ++node)
  {
    patch.data(0, node) = static_cast<float>(cell.pressure[node]);
    patch.data(1, node) = cell.in_layer ? 1 : 0;
    if (n_scalars == 3)
      patch.data(2, node) = static_cast<float>(cell.water_fraction[node]);
    for (int d = 0; d < dim; ++d)
    {
      patch.data(n_scalars + d, node) = static_cast<float>(cell.velocity[node][d]);
      patch.data(n_scalars + dim + d, node) = static_cast<float>(cell.points[node][d]);
    }
  }
  return patch;
}
} // namespace

FieldSeries::FieldSeries(const Case &settings, const Communicator &ranks)
    : communicator(ranks), dimension(settings.dimension), names(field_names(settings)),
      folder(settings.output.directory)
{
}

template <int dim>
std::string FieldSeries::write_frame(const Solver &solver, double time) const
{
  vtk::VtkFlags flags(time, frames.size(), /* print_date_and_time = */ false);
  flags.compression_level = fastest_compression<vtk::VtkFlags>;
  const std::string stem = fmt::format("solution-{:05}", frames.size());
  const auto piece_name = [&](int rank, int piece)
  { return fmt::format("{}.{}.{}.vtu", stem, rank, piece); };

  int n_pieces = 0;
  std::vector<vtk::Patch<dim, dim>> patches;
  const auto write_piece = [&]
  {
    replace_file(folder / piece_name(communicator.rank(), n_pieces++),
                 [&](std::ostream &stream) {
                   vtk::write_vtu(patches, names, vector_fields(names.size(), dim), flags, stream);
                 });
    patches.clear();
  };
  communicator.agree(
      [&]
      {
        solver.visit_cells(
            [&](const CellFields &cell)
            {
              patches.push_back(patch_of<dim>(cell, patches.size()));
              if (patches.size() * cell.points.size() >= nodes_per_piece)
                write_piece();
            });
        if (!patches.empty())
          write_piece();
      });

  std::vector<std::string> pieces;
  const std::vector<int> counts = communicator.gather(n_pieces);
  for (int rank = 0; rank < communicator.size(); ++rank)
    for (int piece = 0; piece < counts[rank]; ++piece)
      pieces.push_back(piece_name(rank, piece));
  if (pieces.size() == 1)
    return pieces[0];
  communicator.on_root(
      [&]
      {
        replace_file(folder / (stem + ".pvtu"),
                     [&](std::ostream &stream) {
                       vtk::write_pvtu_record(stream, pieces, names,
                                              vector_fields(names.size(), dim), flags);
                     });
      });
  return stem + ".pvtu";
}

void FieldSeries::record(const Solver &solver, double time)
{
  frames.emplace_back(time, dimension == 1   ? write_frame<1>(solver, time)
                            : dimension == 2 ? write_frame<2>(solver, time)
                                             : write_frame<3>(solver, time));
  write_list();
}

void FieldSeries::go_on_from(const Frames &earlier)
{
  frames = earlier;
  write_list();
}

void FieldSeries::write_list() const
{
  communicator.on_root(
      [&]
      {
        replace_file(folder / "solution.pvd",
                     [&](std::ostream &stream) { vtk::write_pvd_record(stream, frames); });
      });
}
} // namespace anechoic
