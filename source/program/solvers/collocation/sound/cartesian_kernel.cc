#include "solvers/collocation/sound/acoustic_operator.h"

namespace anechoic::collocation
{
namespace
{
/// The normal and, at rest, the flow are constants here, so the compiler strips the general
/// formulas of the equations down to the terms that are not zero.
template <int dim, int n, int axis, AcousticMedium kind>
__attribute__((flatten)) void
add_along(const LinearAcoustics<dim> &medium, const LineDerivative<n> &derivative,
          const Pack inverse_size, const Pack *__restrict q, const FaceLink *links,
          const Pack *vector, const Admittances<Pack> *admittances, Pack *__restrict result)
{
  constexpr bool moving = kind == AcousticMedium::moving;
  constexpr int n_lines = kind == AcousticMedium::layered ? power(n, dim - 1) : 0;
  constexpr int n_nodes = power(n, dim);
  constexpr int stride = power(n, axis);
  constexpr unsigned int fields = moving ? ~0U : 1U << axis | 1U << dim;
  constexpr SmallVector<dim> normal = unit_vector<dim>(axis);
  const LinearAcoustics<dim> equations = moving ? medium : medium.at_rest();

  using Outside = OutsideValues<dim, n, dim + 1, fields>;
  const Outside lower(links[2 * axis], vector);
  const Outside upper(links[2 * axis + 1], vector);
  const Pack lift = derivative.lift() * inverse_size;

  for (int j = 0; j < Outside::n_j; ++j)
#pragma GCC unroll 1
    for (int i = 0; i < Outside::n_i; ++i)
    {
      const int start = line_start(i + n * j, axis, n);
      const AcousticState<dim, Pack> first = load<dim + 1>(q + start, n_nodes);
      const AcousticState<dim, Pack> last = load<dim + 1>(q + start + (n - 1) * stride, n_nodes);
      const Admittances<Pack> *const at = admittances + (n_lines > 0 ? i + n * j : 0);
      const AcousticState<dim, Pack> enters_first =
          entering_flux<kind>(equations, lower(i, j) - first, -normal, at);
      const AcousticState<dim, Pack> enters_last =
          entering_flux<kind>(equations, upper(i, j) - last, normal, at + n_lines);

      std::array<SmallVector<n, Pack>, dim + 1> slopes;
#pragma GCC unroll 4
      for (int field = 0; field <= dim; ++field)
        if (fields >> field & 1U)
          slopes[field] = derivative(load<n>(q + field * n_nodes + start, stride));

#pragma GCC unroll 9
      for (int k = 0; k < n; ++k)
      {
        AcousticState<dim, Pack> slope;
        for (int field = 0; field <= dim; ++field)
          slope[field] = slopes[field][k];
        AcousticState<dim, Pack> rate = inverse_size * equations.flux(slope, normal);
        if (k == 0)
          rate += lift * enters_first;
        if (k == n - 1)
          rate += lift * enters_last;
        for (int field = 0; field <= dim; ++field)
          if (fields >> field & 1U)
            result[field * n_nodes + start + k * stride] += rate[field];
      }
    }
}

template <int dim, int n, AcousticMedium kind>
class CartesianOperator final : public CellOperator
{
public:
  CartesianOperator(std::vector<SmallVector<dim, Pack>> inverse_cell_sizes,
                    const LinearAcoustics<dim> &acoustics, AdmittanceTable face_admittances)
      : equations(acoustics), inverse_sizes(std::move(inverse_cell_sizes)),
        admittances(std::move(face_admittances))
  {
  }

  void add(int batch, int axis, const Pack *q, const FaceLink *links, const Pack *vector,
           Pack *result) const override
  {
    // Beyond dim the entries repeat the last axis, and are never called.
    static constexpr std::array kernels{&add_along<dim, n, 0, kind>,
                                        &add_along<dim, n, std::min(1, dim - 1), kind>,
                                        &add_along<dim, n, dim - 1, kind>};
    constexpr std::size_t per_axis = kind == AcousticMedium::layered ? 2 * power(n, dim - 1) : 0;
    kernels[axis](equations, derivative, inverse_sizes[batch][axis], q, links, vector,
                  admittances.data() + per_axis * (dim * batch + axis), result);
  }

  std::size_t bytes() const override
  {
    return inverse_sizes.size() * sizeof(inverse_sizes[0]) +
           admittances.size() * sizeof(admittances[0]);
  }

private:
  LinearAcoustics<dim> equations;
  LineDerivative<n> derivative;
  std::vector<SmallVector<dim, Pack>> inverse_sizes;
  AdmittanceTable admittances;
};
} // namespace

template <int dim>
std::unique_ptr<CellOperator> make_cartesian_operator(const Layout<dim> &layout, const Group &group,
                                                      const LinearAcoustics<dim> &equations,
                                                      AdmittanceTable admittances)
{
  return make_compiled<CartesianOperator>(layout.n_line_nodes, inverse_cell_sizes(layout, group),
                                          equations, std::move(admittances));
}

ANECHOIC_IN_EACH_DIMENSION(make_cartesian_operator);
} // namespace anechoic::collocation
