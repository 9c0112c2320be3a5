#include "output/observer.h"
#include "support/dimensions.h"
#include "support/files.h"

#include <anechoic/base/deal_ii_versions.h>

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
  const Equation::Fields &fields = settings.equation->fields;
  std::vector<std::string> names{fields.title, "layer"};
  names.insert(names.end(), fields.extras.begin(), fields.extras.end());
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
  const int n_scalars = 2 + static_cast<int>(cell.extras.size());
  patch.data.reinit(n_scalars + 2 * dim, cell.points.size());
  for (std::size_t node = 0; node < cell.points.size(); ++node)
  {
    patch.data(0, node) = static_cast<float>(cell.scalar[node]);
    patch.data(1, node) = cell.in_layer ? 1 : 0;
    for (int i = 2; i < n_scalars; ++i)
      patch.data(i, node) = static_cast<float>(cell.extras[i - 2][node]);
    for (int d = 0; d < dim; ++d)
    {
      patch.data(n_scalars + d, node) = static_cast<float>(cell.velocity[node][d]);
      patch.data(n_scalars + dim + d, node) = static_cast<float>(cell.points[node][d]);
    }
  }
  return patch;
}

/// solution.pvd and the VTU files that it lists.
class FieldSeries final : public Observer
{
public:
  explicit FieldSeries(const ObservedRun &run)
      : communicator(run.communicator), dimension(run.settings.dimension),
        names(field_names(run.settings)), folder(run.settings.output.directory)
  {
  }

  void open(const Manifest &earlier) override
  {
    frames = earlier.frames;
    if (!frames.empty())
      write_list();
  }

  void observe(const Solver &solver, const OutputTime &stop) override
  {
    if (!stop.records_fields)
      return;
    frames.emplace_back(stop.time, with_dimension(dimension, [&](auto dim)
                                                  { return write_frame<dim>(solver, stop.time); }));
    write_list();
  }

  void save(Manifest &manifest) const override { manifest.frames = frames; }

private:
  void write_list() const
  {
    const auto write = [&](std::ostream &stream) { vtk::write_pvd_record(stream, frames); };
    communicator.on_root([&] { replace_file(folder / "solution.pvd", write); });
  }

  /// Returns the file that holds the frame, or lists its pieces.
  template <int dim>
  std::string write_frame(const Solver &solver, double time) const;

  Communicator communicator;
  int dimension;
  std::vector<std::string> names; ///< The scalars, and then the velocity.
  std::filesystem::path folder;
  std::vector<std::pair<double, std::string>> frames; ///< The time and the file of each.
};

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

const bool has_fields = register_output<FieldSeries>(
    "fields", [](const Case &settings) { return settings.output.field_interval != never; });
} // namespace
} // namespace anechoic
