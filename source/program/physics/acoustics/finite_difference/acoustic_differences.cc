#include "mesh/box_faces.h"
#include "physics/acoustics/solvers.h"
#include "solvers/exact_side.h"
#include "solvers/finite_difference/semi_discrete_solver.h"

#include <numeric>

namespace anechoic::acoustics
{
namespace
{
using namespace finite_difference;

template <int dim>
class AcousticDifferences final : public SemiDiscreteSolver<dim>
{
  using Base = SemiDiscreteSolver<dim>;
  using Base::faces, Base::grid, Base::medium;

public:
  explicit AcousticDifferences(const SolverInput &input) : Base(input, fields_in_order())
  {
    if constexpr (dim == 2)
      for (int face = 0; face < 4; ++face)
        if (faces[face] && faces[face]->condition == Condition::exact)
        {
          exact_sides.emplace_back(face, *box_faces(input.settings)[face], input.settings,
                                   grid.axis(1 - face / 2), 1);
          this->state.resize(this->state.size() + exact_sides.back().memory_size());
        }
  }

private:
  static std::array<int, dim + 1> fields_in_order()
  {
    std::array<int, dim + 1> order{};
    std::iota(order.begin(), order.end(), 0);
    return order;
  }

  void add_rates(double time, double /*middle_of_step*/, const double *q, double *rates) override
  {
    for (int number = 0; number < 2 * dim; ++number)
    {
      const std::vector<std::size_t> &nodes = grid.face_nodes(number);
      outside[number].resize(nodes.size());
      for (std::size_t i = 0; i < nodes.size(); ++i)
      {
        const auto &face = *faces[number];
        AcousticState<dim> inside;
        for (int field = 0; field <= dim; ++field)
          inside[field] = q[field * grid.size() + nodes[i]];
        outside[number][i] =
            face.condition == Condition::exact && dim == 2
                ? inside
                : face.outside_state(inside, face.normal, faces.incoming(face, i, time));
      }
    }
    if constexpr (dim == 2)
    {
      // The memory of the exact sides follows the fields in both vectors.
      std::size_t first = 3 * grid.size();
      for (ExactSide &side : exact_sides)
      {
        side.evaluate(outside[side.face], q + first, rates + first);
        first += side.memory_size();
      }
    }
    add_acoustic_rates<dim>(grid, medium, q, outside, rates);
  }

  std::vector<ExactSide> exact_sides;
  OnFaces<AcousticState<dim>> outside;
};
} // namespace

std::unique_ptr<Solver> make_explicit_solver(const SolverInput &input)
{
  return make_semi_discrete<AcousticDifferences>(input);
}
} // namespace anechoic::acoustics
