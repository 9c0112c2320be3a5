#include "physics/acoustics/collocation/vortex_kernel.h"

#include "solvers/collocation/sound/acoustic_operator.h"

namespace anechoic::collocation
{
namespace
{
template <int dim>
class TwoSystems final : public CellOperator
{
public:
  TwoSystems(std::unique_ptr<CellOperator> of_one, int n_nodes)
      : one(std::move(of_one)), offset((dim + 1) * n_nodes)
  {
  }

  void add(int batch, int axis, const Pack *q, const FaceLink *links, const Pack *vector,
           Pack *result) const override
  {
    one->add(batch, axis, q, links, vector, result);
    std::array<FaceLink, 2 * dim> to_second;
    for (const int face : {2 * axis, 2 * axis + 1})
      to_second[face] = links[face].from_field(dim + 1);
    one->add(batch, axis, q + offset, to_second.data(), vector, result + offset);
  }

  std::size_t bytes() const override { return one->bytes(); }

private:
  std::unique_ptr<CellOperator> one;
  int offset;
};
} // namespace

template <int dim>
GroupWork<dim> VortexKernel<dim>::make_work(const TermSetup<dim> &setup) const
{
  const CellType &type = setup.group.type;
  const int n_systems = type.is_upstream ? 2 : 1;
  GroupWork<dim> work{make_acoustic_operator(setup.layout, setup.group, setup.equations.at_rest()),
                      {}};
  if (type.is_upstream)
  {
    work.divergence =
        std::make_unique<TwoSystems<dim>>(std::move(work.divergence), setup.layout.n_nodes);
    work.terms.push_back(make_upstream_faces(setup));
  }
  if (type.pml_axes == 0)
    work.terms.push_back(make_carried_velocity(setup));
  if constexpr (dim == 3)
    for (int system = 0; system < n_systems && type.pml_axes != 0; ++system)
      work.terms.push_back(make_stretched_faces(setup, {}, system));
  work.terms.push_back(make_uniform_flux_rates(setup, n_systems));
  if (type.pml_axes != 0)
    work.terms.push_back(
        make_unsplit_term(setup, MediumTable<dim>(unit_medium<Pack>(setup.equations)), n_systems));
  return work;
}

template struct VortexKernel<2>;
template struct VortexKernel<3>;
} // namespace anechoic::collocation
