#include "solvers/linear/preconditioners.h"

#include "support/errors.h"

#include <deal.II/lac/trilinos_precondition.h>

// Trilinos 16 warns in each of these headers that it is deprecated.
DEAL_II_DISABLE_EXTRA_DIAGNOSTICS
#include <Amesos.h>
#include <Epetra_CrsMatrix.h>
#include <Epetra_Import.h>
#include <Epetra_LinearProblem.h>
#include <Epetra_Vector.h>
DEAL_II_ENABLE_EXTRA_DIAGNOSTICS

namespace anechoic
{
namespace
{
using GlobalIndex = dealii::TrilinosWrappers::types::int_type;

/// Some of the DoFs, numbered anew.
class Subset
{
public:
  template <typename Predicate>
  Subset(const std::vector<int> &components, const Epetra_Comm &communicator,
         const Predicate &holds)
      : members(select(components, holds)),
        map(GlobalIndex{-1}, static_cast<int>(members.size()), GlobalIndex{0}, communicator)
  {
  }

  void gather(const Vector &whole, Epetra_Vector &part) const
  {
    for (int i = 0; i < map.NumMyElements(); ++i)
      part[i] = whole.local_element(members[i]);
  }

  void scatter(const Epetra_Vector &part, Vector &whole) const
  {
    for (int i = 0; i < map.NumMyElements(); ++i)
      whole.local_element(members[i]) = part[i];
  }

  const std::vector<int> members;
  const Epetra_Map map;

private:
  template <typename Predicate>
  static std::vector<int> select(const std::vector<int> &components, const Predicate &holds)
  {
    std::vector<int> chosen;
    for (int i = 0; i < static_cast<int>(components.size()); ++i)
      if (holds(components[i]))
        chosen.push_back(i);
    return chosen;
  }
};

/// The matrix holds all components in one, since the direct solver and the assemblers want it so.
std::unique_ptr<Epetra_CrsMatrix> block_of(const Epetra_CrsMatrix &matrix, const Subset &rows,
                                           const Subset &columns)
{
  Epetra_Vector owned_numbers(matrix.DomainMap());
  owned_numbers.PutScalar(-1);
  for (int i = 0; i < columns.map.NumMyElements(); ++i)
    owned_numbers[columns.members[i]] = static_cast<double>(columns.map.GID64(i));
  Epetra_Vector numbers(matrix.ColMap());
  numbers.Import(owned_numbers, Epetra_Import(matrix.ColMap(), matrix.DomainMap()), Insert);

  auto block = std::make_unique<Epetra_CrsMatrix>(Copy, rows.map, 0);
  std::vector<GlobalIndex> kept_columns;
  std::vector<double> kept_values;
  for (int i = 0; i < rows.map.NumMyElements(); ++i)
  {
    int length = 0;
    double *values = nullptr;
    int *indices = nullptr;
    matrix.ExtractMyRowView(rows.members[i], length, values, indices);
    kept_columns.clear();
    kept_values.clear();
    for (int k = 0; k < length; ++k)
      if (numbers[indices[k]] >= 0 && values[k] != 0)
      {
        kept_columns.push_back(static_cast<GlobalIndex>(numbers[indices[k]]));
        kept_values.push_back(values[k]);
      }
    block->InsertGlobalValues(static_cast<GlobalIndex>(rows.map.GID64(i)),
                              static_cast<int>(kept_values.size()), kept_values.data(),
                              kept_columns.data());
  }
  block->FillComplete(columns.map, rows.map);
  return block;
}

bool has_weak_diagonal(const Epetra_CrsMatrix &matrix)
{
  Epetra_Vector ratios(matrix.RowMap());
  Epetra_Vector inverse_sums(matrix.RowMap());
  matrix.ExtractDiagonalCopy(ratios);
  matrix.InvRowSums(inverse_sums);
  ratios.Multiply(1, ratios, inverse_sums, 0);
  double least = 0;
  ratios.MinValue(&least);
  return least < 1e-3;
}

class Factorization final : public Preconditioner
{
public:
  Factorization(const Epetra_CrsMatrix &matrix, const std::vector<int> &components)
      : unknowns(components, matrix.Comm(), [](int component) { return component != not_free; }),
        block(block_of(matrix, unknowns, unknowns)), solution(unknowns.map), rhs(unknowns.map),
        problem(block.get(), &solution, &rhs)
  {
    // KLU is faster with a plain BLAS, but fills in badly once it must pivot off the diagonal.
    Amesos factory;
    takes_mumps = has_weak_diagonal(*block) && factory.Query("Amesos_Mumps");
    solver.reset(factory.Create(takes_mumps ? "Amesos_Mumps" : "Amesos_Klu", problem));
    if (!solver)
      throw Error(ExitStatus::system_failure,
                  "this Trilinos has no KLU. Set Discretization/Linear solver = iterative.");
    Teuchos::ParameterList options;
    // The symmetric part is positive, so no pivot is zero; delaying small ones overflows.
    options.sublist("mumps").set("CNTL(1)", 0.);
    solver->SetParameters(options);
  }

  bool is_exact() const override { return !takes_mumps; }

  bool factorize()
  {
    int fails = solver->SymbolicFactorization() != 0 || solver->NumericFactorization() != 0 ? 1 : 0;
    int any_fails = 0;
    block->Comm().MaxAll(&fails, &any_fails, 1);
    return any_fails == 0;
  }

  void vmult(Vector &result, const Vector &residual) const override
  {
    unknowns.gather(residual, rhs);
    if (solver->Solve() != 0)
      throw std::runtime_error(
          "the direct solver failed. Try Discretization/Linear solver = iterative.");
    result = 0;
    unknowns.scatter(solution, result);
  }

private:
  Subset unknowns;
  std::unique_ptr<Epetra_CrsMatrix> block;
  mutable Epetra_Vector solution;
  mutable Epetra_Vector rhs;
  Epetra_LinearProblem problem;
  std::unique_ptr<Amesos_BaseSolver> solver;
  bool takes_mumps = false;
};

/// One component's diagonal block, and a cycle of multigrid for it.
struct Cycle
{
  Cycle(const Epetra_CrsMatrix &matrix, const std::vector<int> &components, int component,
        bool is_pressure)
      : unknowns(components, matrix.Comm(), [&](int other) { return other == component; }),
        block(block_of(matrix, unknowns, unknowns)), solution(unknowns.map), rhs(unknowns.map)
  {
    dealii::TrilinosWrappers::PreconditionAMG::AdditionalData options;
    // Gauss-Seidel and ML's settings for nonsymmetric matrices both diverge with convection.
    options.smoother_type = "ILU";
    options.smoother_sweeps = 1;
    options.aggregation_threshold = is_pressure ? 0.1 : 0.05;
    Teuchos::ParameterList list;
    std::unique_ptr<Epetra_MultiVector> constant_mode;
    options.set_parameters(list, constant_mode, *block);
    // The default couples the ranks on coarse levels, and there can end the process inside LAPACK.
    list.set("aggregation: type", "Uncoupled");
    list.set("coarse: max size", is_pressure && component < 3 ? 10000 : 1000);
    // The pressure's block is small, and decides the count of iterations at low Mach numbers.
    // Its component is the dimension, and below 3D a large coarse level is cheap.
    list.set("smoother: pre or post", is_pressure ? "both" : "post");
    list.set("prec type", is_pressure ? "MGW" : "MGV");
    list.set("cycle applications", is_pressure ? 2 : 1);
    if (unknowns.map.NumGlobalElements64() > 0)
      multigrid.initialize(*block, list);
  }

  void apply() const
  {
    if (unknowns.map.NumGlobalElements64() > 0)
      multigrid.trilinos_operator().ApplyInverse(rhs, solution);
  }

  Subset unknowns;
  std::unique_ptr<Epetra_CrsMatrix> block;
  dealii::TrilinosWrappers::PreconditionAMG multigrid;
  mutable Epetra_Vector solution;
  mutable Epetra_Vector rhs;
};

class ScalarMultigrid final : public Preconditioner
{
public:
  explicit ScalarMultigrid(const Epetra_CrsMatrix &matrix)
  {
    Teuchos::ParameterList list;
    std::unique_ptr<Epetra_MultiVector> constant_mode;
    dealii::TrilinosWrappers::PreconditionAMG::AdditionalData().set_parameters(list, constant_mode,
                                                                               matrix);
    // On flat quadratic cells ILU breaks down, and only a high threshold finds the thin direction.
    list.set("smoother: type", "ML symmetric Gauss-Seidel");
    list.set("smoother: sweeps", 1);
    list.set("aggregation: threshold", 0.25);
    list.set("aggregation: type", "Uncoupled");
    multigrid.initialize(matrix, list);
  }

  void vmult(Vector &result, const Vector &residual) const override
  {
    multigrid.vmult(result, residual);
  }

private:
  dealii::TrilinosWrappers::PreconditionAMG multigrid;
};

class BlockMultigrid final : public Preconditioner
{
public:
  BlockMultigrid(const Epetra_CrsMatrix &matrix, const std::vector<int> &components,
                 int n_components, const SchurComplement &schur)
      : pressure(schur.helmholtz, components, schur.pressure_component, true),
        helmholtz_weight(schur.helmholtz_weight), inverse_mass(pressure.unknowns.map)
  {
    pressure.unknowns.gather(schur.lumped_mass, inverse_mass);
    inverse_mass.Reciprocal(inverse_mass);
    inverse_mass.Scale(schur.mass_weight);
    for (int component = 0; component < n_components; ++component)
      if (component != schur.pressure_component)
      {
        velocities.push_back(std::make_unique<Cycle>(matrix, components, component, false));
        gradients.push_back(block_of(matrix, velocities.back()->unknowns, pressure.unknowns));
      }
  }

  void vmult(Vector &result, const Vector &residual) const override
  {
    result = 0;
    pressure.unknowns.gather(residual, pressure.rhs);
    pressure.apply();
    pressure.solution.Multiply(1, inverse_mass, pressure.rhs, helmholtz_weight);
    pressure.unknowns.scatter(pressure.solution, result);
    for (std::size_t d = 0; d < velocities.size(); ++d)
    {
      const Cycle &velocity = *velocities[d];
      velocity.unknowns.gather(residual, velocity.rhs);
      gradients[d]->Multiply(false, pressure.solution, velocity.solution);
      velocity.rhs.Update(-1, velocity.solution, 1);
      velocity.apply();
      velocity.unknowns.scatter(velocity.solution, result);
    }
  }

private:
  Cycle pressure;
  double helmholtz_weight;
  Epetra_Vector inverse_mass;
  std::vector<std::unique_ptr<Cycle>> velocities;
  std::vector<std::unique_ptr<Epetra_CrsMatrix>> gradients;
};
} // namespace

std::unique_ptr<Preconditioner> make_factorization(const Epetra_CrsMatrix &matrix,
                                                   const std::vector<int> &components)
{
  auto inverse = std::make_unique<Factorization>(matrix, components);
  return inverse->factorize() ? std::move(inverse) : nullptr;
}

std::unique_ptr<Preconditioner> make_multigrid(const Epetra_CrsMatrix &matrix)
{
  return std::make_unique<ScalarMultigrid>(matrix);
}

std::unique_ptr<Preconditioner> make_block_multigrid(const Epetra_CrsMatrix &matrix,
                                                     const std::vector<int> &components,
                                                     int n_components, const SchurComplement &schur)
{
  return std::make_unique<BlockMultigrid>(matrix, components, n_components, schur);
}
} // namespace anechoic
