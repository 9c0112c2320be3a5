#include "output/vtk_files.h"

#include "support/files.h"
#include "support/tensor_grid.h"

#include <deal.II/base/utilities.h>
#include <fmt/format.h>
#include <zlib.h>

#include <fstream>

namespace anechoic
{
namespace
{
constexpr std::string_view pvd_end = "  </Collection>\n</VTKFile>\n";

std::string pvd_entry(const Frame &frame)
{
  return fmt::format("    <DataSet timestep=\"{:.12g}\" group=\"\" part=\"0\" file=\"{}\"/>\n",
                     frame.first, frame.second);
}

/// As one compressed block, behind a header with its sizes.
template <typename Number>
std::string data_array(const std::string &attributes, const std::vector<Number> &values)
{
  const uLong size = values.size() * sizeof(Number);
  uLongf packed_size = compressBound(size);
  std::vector<unsigned char> packed(packed_size);
  if (compress2(packed.data(), &packed_size, reinterpret_cast<const Bytef *>(values.data()), size,
                Z_BEST_SPEED) != Z_OK)
    throw std::bad_alloc();
  packed.resize(packed_size);
  const std::array<std::uint32_t, 4> header{1, static_cast<std::uint32_t>(size),
                                            static_cast<std::uint32_t>(size),
                                            static_cast<std::uint32_t>(packed_size)};
  const auto *const bytes = reinterpret_cast<const unsigned char *>(header.data());
  return fmt::format("<DataArray {} format=\"binary\">\n{}{}\n</DataArray>\n", attributes,
                     dealii::Utilities::encode_base64({bytes, bytes + sizeof(header)}),
                     dealii::Utilities::encode_base64(packed));
}

constexpr const char *of_points = R"(type="Float64" NumberOfComponents="3")";

std::string of_vector(const std::string &name)
{
  return fmt::format(R"(type="Float32" Name="{}" NumberOfComponents="3")", name);
}

std::string of_scalar(const std::string &name)
{
  return fmt::format(R"(type="Float32" Name="{}")", name);
}
} // namespace

VtuPiece::VtuPiece(int dimension, std::vector<std::string> scalar_names,
                   const std::vector<std::string> &vector_names)
    : dim(dimension), names(std::move(scalar_names)), scalars(names.size())
{
  for (const std::string &name : vector_names)
    vectors.emplace_back(name, std::vector<float>());
}

void VtuPiece::add(const CellFields &cell,
                   const std::vector<std::vector<SmallVector<3>>> &further_vectors)
{
  const int n = cell.nodes_per_direction;
  // VTK goes round each face.
  const std::array<int, 8> offsets{0, 1, n + 1, n, n * n, n * n + 1, n * n + n + 1, n * n + n};
  for (int small = 0; small < power(n - 1, dim); ++small)
  {
    auto first = static_cast<std::int32_t>(n_points());
    for (int axis = 0; axis < dim; ++axis)
      first += grid_index(small, axis, n - 1) * power(n, axis);
    for (int corner = 0; corner < 1 << dim; ++corner)
      corners.push_back(first + offsets[corner]);
  }
  for (std::size_t node = 0; node < cell.points.size(); ++node)
  {
    for (int d = 0; d < 3; ++d)
    {
      points.push_back(cell.points[node][d]);
      for (std::size_t i = 0; i < vectors.size(); ++i)
        vectors[i].second.push_back(
            static_cast<float>((i == 0 ? cell.velocity : further_vectors[i - 1])[node][d]));
    }
    scalars[0].push_back(static_cast<float>(cell.scalar[node]));
    scalars[1].push_back(cell.in_layer ? 1 : 0);
    for (std::size_t extra = 0; extra < cell.extras.size(); ++extra)
      scalars[2 + extra].push_back(static_cast<float>(cell.extras[extra][node]));
  }
}

void VtuPiece::write(std::ostream &stream, double time, std::size_t cycle) const
{
  const std::size_t n_cells = corners.size() >> dim;
  std::vector<std::int32_t> ends(n_cells);
  for (std::size_t cell = 0; cell < n_cells; ++cell)
    ends[cell] = static_cast<std::int32_t>((cell + 1) << dim);
  constexpr std::array<std::uint8_t, 3> line_quad_hexahedron{3, 9, 12};

  stream << fmt::format(R"(<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid" version="0.1" compressor="vtkZLibDataCompressor" byte_order="LittleEndian">
<UnstructuredGrid>
<FieldData>
<DataArray type="Float32" Name="CYCLE" NumberOfTuples="1" format="ascii">{}</DataArray>
<DataArray type="Float64" Name="TIME" NumberOfTuples="1" format="ascii">{}</DataArray>
</FieldData>
<Piece NumberOfPoints="{}" NumberOfCells="{}">
)",
                        cycle, time, n_points(), n_cells)
         << "<Points>\n"
         << data_array(of_points, points) << "</Points>\n<Cells>\n"
         << data_array(R"(type="Int32" Name="connectivity")", corners)
         << data_array(R"(type="Int32" Name="offsets")", ends)
         << data_array(R"(type="UInt8" Name="types")",
                       std::vector(n_cells, line_quad_hexahedron[dim - 1]))
         << "</Cells>\n<PointData>\n";
  for (const auto &[name, values] : vectors)
    stream << data_array(of_vector(name), values);
  for (std::size_t i = 0; i < names.size(); ++i)
    stream << data_array(of_scalar(names[i]), scalars[i]);
  stream << "</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
}

void VtuPiece::write_list(std::ostream &stream, const std::vector<std::string> &pieces) const
{
  stream << R"(<?xml version="1.0"?>
<VTKFile type="PUnstructuredGrid" version="0.1" byte_order="LittleEndian">
<PUnstructuredGrid GhostLevel="0">
<PPointData>
)";
  for (const auto &[name, values] : vectors)
    stream << fmt::format("<PDataArray {}/>\n", of_vector(name));
  for (const std::string &name : names)
    stream << fmt::format("<PDataArray {}/>\n", of_scalar(name));
  stream << fmt::format("</PPointData>\n<PPoints>\n<PDataArray {}/>\n</PPoints>\n", of_points);
  for (const std::string &piece : pieces)
    stream << fmt::format("<Piece Source=\"{}\"/>\n", piece);
  stream << "</PUnstructuredGrid>\n</VTKFile>\n";
}

void write_pvd(const std::filesystem::path &file, const std::vector<Frame> &frames)
{
  std::string text = R"(<?xml version="1.0"?>
<VTKFile type="Collection" version="0.1" ByteOrder="LittleEndian">
  <Collection>
)";
  for (const Frame &frame : frames)
    text += pvd_entry(frame);
  replace_file(file, text.append(pvd_end));
}

void append_to_pvd(const std::filesystem::path &file, const Frame &frame)
{
  std::fstream stream(file, std::ios::binary | std::ios::in | std::ios::out);
  stream.seekp(-static_cast<std::streamoff>(pvd_end.size()), std::ios::end);
  require_written(stream << pvd_entry(frame).append(pvd_end), file);
}
} // namespace anechoic
