#include <anechoic/sbp/sbp_grid.h>

#include <stdexcept>

namespace anechoic
{
SbpGrid::SbpGrid(std::vector<SbpOperator> operators)
    : axes(std::move(operators)), faces(2 * axes.size())
{
  if (axes.empty() || axes.size() > 3)
    throw std::invalid_argument("An SbpGrid needs one, two or three axes.");
  for (const SbpOperator &line : axes)
    strides.push_back(strides.back() * line.size());
  weights.assign(size(), 1);
  for (std::size_t node = 0; node < size(); ++node)
    for (int a = 0; a < dimension(); ++a)
    {
      const auto i = static_cast<int>(index(node, a));
      weights[node] *= axes[a].weights()[i];
      if (axes[a].has_ends() && (i == 0 || i == axes[a].size() - 1))
        faces[2 * a + (i == 0 ? 0 : 1)].push_back(node);
    }
}

SmallVector<3> SbpGrid::position(std::size_t node) const
{
  SmallVector<3> x;
  for (int a = 0; a < dimension(); ++a)
    x[a] = axes[a].nodes()[index(node, a)];
  return x;
}

double SbpGrid::weight(std::size_t node) const
{
  return weights.at(node);
}

double SbpGrid::lift(int face) const
{
  const std::vector<double> &norm = axis(face / 2).weights();
  return 1 / (face % 2 == 0 ? norm.front() : norm.back());
}

void SbpGrid::add_derivative(int a, double factor, const double *field, double *result) const
{
  for (std::size_t first = 0; first < size(); first += stride(a + 1))
    axes[a].add_derivative(factor, field + first, result + first, strides[a]);
}

double SbpGrid::squared_norm(const double *field) const
{
  double sum = 0;
  for (std::size_t node = 0; node < size(); ++node)
    sum += weights[node] * field[node] * field[node];
  return sum;
}

std::vector<NodeWeight> SbpGrid::interpolation(const SmallVector<3> &point) const
{
  std::vector<NodeWeight> sum{{0, 1}};
  for (int a = 0; a < dimension(); ++a)
  {
    std::vector<NodeWeight> product;
    for (const NodeWeight &along : axes[a].interpolation(point[a]))
      for (const NodeWeight &term : sum)
        product.push_back({term.node + along.node * strides[a], term.weight * along.weight});
    sum = std::move(product);
  }
  return sum;
}
} // namespace anechoic
