#include <anechoic/sbp/schemes.h>

#include <algorithm>

namespace anechoic
{
namespace
{
double outward(int face)
{
  return face % 2 == 0 ? -1 : 1;
}

/// Calls visit(node, value) for each node of the face.
template <typename Value, typename Visit>
void for_each_face_node(const SbpGrid &grid, int face, const OnFaces<Value> &values,
                        const Visit &visit)
{
  const std::vector<std::size_t> &nodes = grid.face_nodes(face);
  if (!values[face].empty() && values[face].size() != nodes.size())
    throw std::invalid_argument(
        "The data of a face must be empty, or have one value for each of its nodes.");
  for (std::size_t i = 0; i < nodes.size(); ++i)
    visit(nodes[i], values[face].empty() ? Value{} : values[face][i]);
}

std::vector<double> slopes_along(const SbpGrid &grid, int axis, const double *u)
{
  std::vector<double> slopes(grid.size());
  grid.add_derivative(axis, 1, u, slopes.data());
  return slopes;
}

/// Repeats the entries of a matrix for one line along @p axis on every such line of the grid.
void add_on_all_lines(const SbpGrid &grid, int axis, const std::vector<MatrixEntry> &of_line,
                      int first_row, std::vector<MatrixEntry> &matrix)
{
  const auto stride = static_cast<int>(grid.stride(axis));
  for (int start = 0; start < static_cast<int>(grid.size()); ++start)
    if (start / stride % grid.axis(axis).size() == 0)
      for (const auto &[row, column, value] : of_line)
        matrix.push_back({first_row + start + row * stride, start + column * stride, value});
}

void add_on_face(const SbpGrid &grid, int face, double value, int first_row,
                 std::vector<MatrixEntry> &matrix)
{
  for (const std::size_t node : grid.face_nodes(face))
    matrix.push_back(
        {first_row + static_cast<int>(node), first_row + static_cast<int>(node), value});
}
} // namespace

void add_advection_rates(const SbpGrid &grid, const SmallVector<3> &velocity, const double *u,
                         const OnFaces<double> &outside, double *rates)
{
  for (int a = 0; a < grid.dimension(); ++a)
    grid.add_derivative(a, -velocity[a], u, rates);
  for (int face = 0; face < 2 * grid.dimension(); ++face)
  {
    const double inflow = std::max(-outward(face) * velocity[face / 2], 0.) * grid.lift(face);
    for_each_face_node(grid, face, outside,
                       [&](std::size_t node, double value)
                       { rates[node] += inflow * (value - u[node]); });
  }
}

template <int dim>
void add_acoustic_rates(const SbpGrid &grid, const LinearAcoustics<dim> &equations, const double *q,
                        const OnFaces<AcousticState<dim>> &outside, double *rates)
{
  if (grid.dimension() != dim)
    throw std::invalid_argument("The grid and the equations must have the same dimension.");
  const std::size_t n = grid.size();
  for (int a = 0; a < dim; ++a)
  {
    grid.add_derivative(a, -equations.sound_speed(), q + dim * n, rates + a * n);
    grid.add_derivative(a, -equations.sound_speed(), q + a * n, rates + dim * n);
    for (int field = 0; field <= dim && equations.mean_flow()[a] != 0; ++field)
      grid.add_derivative(a, -equations.mean_flow()[a], q + field * n, rates + field * n);
  }
  for (int face = 0; face < 2 * dim; ++face)
  {
    const SmallVector<dim> normal = outward(face) * unit_vector<dim>(face / 2);
    const double lift = grid.lift(face);
    for_each_face_node(grid, face, outside,
                       [&](std::size_t node, AcousticState<dim> jump)
                       {
                         for (int field = 0; field <= dim; ++field)
                           jump[field] -= q[field * n + node];
                         const AcousticState<dim> flux = equations.incoming_flux(jump, normal);
                         for (int field = 0; field <= dim; ++field)
                           rates[field * n + node] -= lift * flux[field];
                       });
  }
}

void add_wave_rates(const SbpGrid &grid, double wave_speed, const double *fields,
                    const std::array<bool, 6> &is_wall, const OnFaces<double> &data, double *rates)
{
  const double *const speed = fields + grid.size();
  double *const acceleration = rates + grid.size();
  for (std::size_t node = 0; node < grid.size(); ++node)
    rates[node] += speed[node];
  for (int a = 0; a < grid.dimension(); ++a)
  {
    const std::vector<double> slopes = slopes_along(grid, a, fields);
    grid.add_derivative(a, wave_speed * wave_speed, slopes.data(), acceleration);
    for (const int face : {2 * a, 2 * a + 1})
      for_each_face_node(grid, face, data,
                         [&](std::size_t node, double value)
                         {
                           acceleration[node] -=
                               wave_speed * grid.lift(face) *
                               ((is_wall[face] ? 0 : speed[node]) +
                                wave_speed * outward(face) * slopes[node] - value);
                         });
  }
}

std::vector<MatrixEntry> advection_matrix(const SbpGrid &grid, const SmallVector<3> &velocity,
                                          const std::array<double, 6> &penalties)
{
  std::vector<MatrixEntry> matrix;
  for (int a = 0; a < grid.dimension(); ++a)
  {
    if (velocity[a] == 0)
      continue;
    std::vector<MatrixEntry> of_line = grid.axis(a).q();
    for (MatrixEntry &entry : of_line)
      entry.value *= -velocity[a] / grid.axis(a).weights()[entry.row];
    add_on_all_lines(grid, a, of_line, 0, matrix);
    const int inflow = 2 * a + (velocity[a] > 0 ? 0 : 1);
    add_on_face(grid, inflow, -penalties[inflow] * std::abs(velocity[a]) * grid.lift(inflow), 0,
                matrix);
  }
  return matrix;
}

/// With the penalties on the slope, c^2 D D becomes -c^2 P^-1 Q^T P^-1 Q.
std::vector<MatrixEntry> wave_matrix(const SbpGrid &grid, double wave_speed,
                                     const std::array<bool, 6> &is_wall)
{
  const auto n = static_cast<int>(grid.size());
  std::vector<MatrixEntry> matrix;
  matrix.reserve(n);
  for (int node = 0; node < n; ++node)
    matrix.push_back({node, n + node, 1});
  for (int a = 0; a < grid.dimension(); ++a)
  {
    const std::vector<double> &weights = grid.axis(a).weights();
    std::vector<std::vector<MatrixEntry>> rows(weights.size());
    for (const MatrixEntry &entry : grid.axis(a).q())
      rows[entry.row].push_back(entry);
    std::vector<MatrixEntry> of_line;
    for (const std::vector<MatrixEntry> &row : rows)
      for (const MatrixEntry &test : row)
        for (const MatrixEntry &trial : row)
          of_line.push_back({test.column, trial.column,
                             -wave_speed * wave_speed * test.value * trial.value /
                                 (weights[test.row] * weights[test.column])});
    add_on_all_lines(grid, a, of_line, n, matrix);
    for (const int face : {2 * a, 2 * a + 1})
      add_on_face(grid, face, is_wall[face] ? 0 : -wave_speed * grid.lift(face), n, matrix);
  }
  return matrix;
}

double wave_energy(const SbpGrid &grid, double wave_speed, const double *fields)
{
  double sum = grid.squared_norm(fields + grid.size());
  for (int a = 0; a < grid.dimension(); ++a)
    sum += wave_speed * wave_speed * grid.squared_norm(slopes_along(grid, a, fields).data());
  return sum / 2;
}

template void add_acoustic_rates(const SbpGrid &, const LinearAcoustics<1> &, const double *,
                                 const OnFaces<AcousticState<1>> &, double *);
template void add_acoustic_rates(const SbpGrid &, const LinearAcoustics<2> &, const double *,
                                 const OnFaces<AcousticState<2>> &, double *);
template void add_acoustic_rates(const SbpGrid &, const LinearAcoustics<3> &, const double *,
                                 const OnFaces<AcousticState<3>> &, double *);
} // namespace anechoic
