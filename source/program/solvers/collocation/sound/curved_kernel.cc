#include "solvers/collocation/sound/acoustic_operator.h"

namespace anechoic::collocation
{
namespace
{
/// The gradient of P is taken in strong form and the divergence of u in weak form, and convection
/// in the mean of the two. The volume terms are then skew-symmetric on cells of any shape, so only
/// the upwind terms change the energy.
template <int dim, int n, AcousticMedium kind>
class CurvedOperator final : public CellOperator
{
public:
  CurvedOperator(std::vector<Pack> packed, const LinearAcoustics<dim> &acoustics,
                 AdmittanceTable face_admittances)
      : medium(acoustics), metrics(std::move(packed)), admittances(std::move(face_admittances))
  {
  }

  __attribute__((flatten)) void add(int batch, int axis, const Pack *__restrict q,
                                    const FaceLink *links, const Pack *vector,
                                    Pack *__restrict result) const override
  {
    const Pack *const inverse_jacobians = &metrics[std::size_t{n_nodes} * (1 + dim * dim) * batch];
    const Pack *const area_normals = inverse_jacobians + (1 + axis * dim) * n_nodes;
    const int stride = power(n, axis);
    const int stride_i = line_start(1, axis, n);
    const int stride_j = line_start(n, axis, n);

    using Outside = OutsideValues<dim, n>;
    const Outside lower(links[2 * axis], vector);
    const Outside upper(links[2 * axis + 1], vector);
    for (int j = 0; j < Outside::n_j; ++j)
#pragma GCC unroll 1
      for (int i = 0; i < Outside::n_i; ++i)
      {
        const int first = i * stride_i + j * stride_j;
        const int last = first + (n - 1) * stride;
        add_sound(q + first, area_normals + first, inverse_jacobians + first, stride,
                  result + first);
        if constexpr (moving)
          add_convection(q + first, area_normals + first, inverse_jacobians + first, stride,
                         result + first);
        const Admittances<Pack> *const at =
            admittances.data() + 2 * n_lines * (dim * batch + axis) + (n_lines > 0 ? i + n * j : 0);
        add_upwind(at, lower(i, j) - load<dim + 1>(q + first, n_nodes),
                   -load<dim>(area_normals + first, n_nodes), inverse_jacobians[first],
                   result + first);
        add_upwind(at + n_lines, upper(i, j) - load<dim + 1>(q + last, n_nodes),
                   load<dim>(area_normals + last, n_nodes), inverse_jacobians[last], result + last);
      }
  }

  std::size_t bytes() const override
  {
    return metrics.size() * sizeof(Pack) + admittances.size() * sizeof(admittances[0]);
  }

private:
  static constexpr int n_nodes = power(n, dim);
  static constexpr bool moving = kind == AcousticMedium::moving;
  static constexpr std::size_t n_lines = kind == AcousticMedium::layered ? power(n, dim - 1) : 0;

  void add_sound(const Pack *q, const Pack *area_normals, const Pack *inverse_jacobians, int stride,
                 Pack *result) const
  {
    SmallVector<n, Pack> volume_flux;
    for (int k = 0; k < n; ++k)
      volume_flux[k] =
          dot(load<dim>(area_normals + k * stride, n_nodes), load<dim>(q + k * stride, n_nodes));
    const SmallVector<n, Pack> divergence = derivative(volume_flux);
    const SmallVector<n, Pack> slope = derivative(load<n>(q + dim * n_nodes, stride));
    for (int k = 0; k < n; ++k)
    {
      const int node = k * stride;
      const Pack factor = medium.sound_speed() * inverse_jacobians[node];
      add_to(result + node, n_nodes, (factor * slope[k]) * load<dim>(area_normals + node, n_nodes));
      result[dim * n_nodes + node] += factor * divergence[k];
    }
  }

  void add_convection(const Pack *q, const Pack *area_normals, const Pack *inverse_jacobians,
                      int stride, Pack *result) const
  {
    SmallVector<n, Pack> half_flow;
    for (int k = 0; k < n; ++k)
      half_flow[k] = 0.5 * dot(medium.mean_flow(), load<dim>(area_normals + k * stride, n_nodes));
#pragma GCC unroll 1
    for (int field = 0; field <= dim; ++field)
    {
      const SmallVector<n, Pack> values = load<n>(q + field * n_nodes, stride);
      SmallVector<n, Pack> carried;
      for (int k = 0; k < n; ++k)
        carried[k] = half_flow[k] * values[k];
      const SmallVector<n, Pack> slope = derivative(values);
      const SmallVector<n, Pack> divergence = derivative(carried);
      for (int k = 0; k < n; ++k)
        result[field * n_nodes + k * stride] +=
            inverse_jacobians[k * stride] * (half_flow[k] * slope[k] + divergence[k]);
    }
  }

  void add_upwind(const Admittances<Pack> *admittance, const AcousticState<dim, Pack> &jump,
                  const SmallVector<dim, Pack> &area_normal, const Pack &inverse_jacobian,
                  Pack *result) const
  {
    const LinearAcoustics<dim> equations = moving ? medium : medium.at_rest();
    const Pack area = square_root(dot(area_normal, area_normal));
    add_to(result, n_nodes,
           (derivative.lift() * area * inverse_jacobian) *
               entering_flux<kind>(equations, jump, (1 / area) * area_normal, admittance));
  }

  LinearAcoustics<dim> medium;
  LineDerivative<n> derivative;
  std::vector<Pack> metrics;
  AdmittanceTable admittances;
};
} // namespace

template <int dim>
std::unique_ptr<CellOperator> make_curved_operator(const Layout<dim> &layout, const Group &group,
                                                   const LinearAcoustics<dim> &equations,
                                                   AdmittanceTable admittances)
{
  return make_compiled<CurvedOperator>(layout.n_line_nodes, packed_metrics(layout, group),
                                       equations, std::move(admittances));
}

ANECHOIC_IN_EACH_DIMENSION(make_curved_operator);
} // namespace anechoic::collocation
