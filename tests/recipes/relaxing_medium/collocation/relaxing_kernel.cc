#include "relaxing_kernel.h"

#include "solvers/collocation/cells/line_derivative.h"
#include "solvers/collocation/layers/layer_terms.h"

namespace anechoic::relaxing_medium
{
namespace
{
using namespace collocation;

/// The strong form with upwind terms, in Cartesian cells with n nodes each way.
template <int n>
class Operator final : public CellOperator
{
public:
  Operator(const Kernel &kernel, const TermSetup<2> &setup)
      : sound(kernel.sound), ratios(setup.group.coefficients.data()),
        inverse_sizes(inverse_cell_sizes(setup.layout, setup.group))
  {
  }

  void add(int batch, int axis, const Pack *q, const FaceLink *links, const Pack *vector,
           Pack *result) const override
  {
    const int stride = power(n, axis);
    const SmallVector<2> normal = unit_vector<2>(axis);
    const OutsideValues<2, n, Kernel::n_fields> lower(links[2 * axis], vector);
    const OutsideValues<2, n, Kernel::n_fields> upper(links[2 * axis + 1], vector);
    for (int line = 0; line < n; ++line)
    {
      const int start = line_start(line, axis, n);
      std::array<SmallVector<n, Pack>, 3> slopes;
      for (int field = 0; field < 3; ++field)
        slopes[field] = derivative(load<n>(q + field * n * n + start, stride));
      for (int k = 0, node = start; k < n; ++k, node += stride)
      {
        AcousticState<2, Pack> sum =
            sound.flux(AcousticState<2, Pack>{{slopes[0][k], slopes[1][k], slopes[2][k]}}, normal);
        if (k == 0 || k == n - 1)
          sum += derivative.lift() *
                 sound.incoming_flux(Kernel::sound_in((k == 0 ? lower : upper)(line, 0)) -
                                         load<3>(q + node, n * n),
                                     k == 0 ? -normal : normal);
        const Pack ratio = load_coefficients<Kernel>(ratios, batch, node, n * n)[0];
        add_to(result + node, n * n, (ratio * inverse_sizes[batch][axis]) * sum);
      }
    }
  }

  std::size_t bytes() const override { return inverse_sizes.size() * sizeof(inverse_sizes[0]); }

private:
  LinearAcoustics<2> sound;
  const Pack *ratios;
  std::vector<SmallVector<2, Pack>> inverse_sizes;
  LineDerivative<n> derivative;
};

/// A term without derivatives belongs to no axis, so that a PML does not stretch it.
class Exchange final : public LayerTerm<2>
{
public:
  Exchange(double memory_rate, int nodes) : rate(memory_rate), n_nodes(nodes) {}

  void add(const BatchWork<2> &work) const override
  {
    for (int node = 2 * n_nodes; node < 3 * n_nodes; ++node)
    {
      const Pack loss = rate * (work.fields[node] - work.fields[node + n_nodes]);
      work.residual[node] += loss;
      work.residual[node + n_nodes] -= loss;
    }
  }

  std::size_t bytes() const override { return 0; }

private:
  double rate;
  int n_nodes;
};
} // namespace

GroupWork<2> Kernel::make_work(const TermSetup<2> &setup) const
{
  const auto make_operator = [&](auto n) -> std::unique_ptr<CellOperator>
  { return std::make_unique<Operator<n>>(*this, setup); };
  GroupWork<2> work{with_line_size(setup.layout.n_line_nodes, make_operator),
                    make_layer_terms(*this, setup)};
  work.terms.push_back(std::make_unique<Exchange>(rate, setup.layout.n_nodes));
  return work;
}
} // namespace anechoic::relaxing_medium
