"""Maxwell's equations: a dipole over a conducting sheet, which carries a surface plasmon.

The mesh and the source are the tutorial's. Our layer lies in the same frame of cells as its own
PML, from 12 to 20. The echo is that of the electric field at radii from 2 to 12, which leaves out
the dipole's strong near field. With its PML off, the tutorial gets the better of its two boundary
conditions.

The reference has no PML. Its cells grow slowly outside the region, out to 60, and its permittivity
and permeability grow lossy there in step, which keeps the impedance.
"""

import numpy as np

from .edits import after, before, include, replace_output, replace_statement
from .program import Program, box
from .result import Field, Result, Target, echo

SETTING = [
    replace_statement(r"triangulation\.refine_global", """
        if (const double n_outer = stock::number("outer_cells"); n_outer == 0)
          triangulation.refine_global(refinements);
        else
        {
          const double h = 2 * scaling / (1 << refinements);
          const int n_inner = std::ceil(12 / h);
          std::vector<double> sizes;
          for (int i = -n_inner - n_outer; i < n_inner + n_outer; ++i)
            sizes.push_back(
                h * (1 + 6 * std::pow(std::max(std::abs(i + 0.5) - n_inner, 0.) / n_outer, 2)));
          const double half = std::accumulate(sizes.begin(), sizes.end(), 0.) / 2;
          triangulation.clear();
          GridGenerator::subdivided_hyper_rectangle(triangulation, {sizes, sizes},
                                                    Point<dim>(-half, -half),
                                                    Point<dim>(half, half), false);
        }"""),
    after(r"epsilon\s*= invert", """
        static const double loss_depth = stock::number("loss_depth");
        if (const double depth = position.norm() - 12; loss_depth > 0 && depth > 0)
        {
          const std::complex<double> lossy(1, 30 / loss_depth * std::pow(depth / loss_depth, 3));
          epsilon *= lossy;
          mu_inv /= lossy;
        }""", "assemble_system"),
    replace_output("stock::record(dof_handler, solution, 12);"),
]

OPENING = [
    include("assembly/harmonic_layer.h", "design/design_layer.h"),
    before(r"(const )?QGauss<dim>", """
        const double h = 2 * scaling / (1 << refinements);
        anechoic::LayerGoal goal{{0.5 / numbers::PI, 0.5 / numbers::PI}};
        goal.width = scaling - 12;
        goal.cells = *goal.width / h;
        const auto absorber = anechoic::design_layer(
            1., {anechoic::SpaceScheme::second_order, fe_order + 1, h}, goal);
        const auto layers = anechoic::Layers<dim>::around_box({-12, -12}, {12, 12}, absorber);
        const anechoic::HarmonicLayer<dim> layer(layers, triangulation, 1, 1,
                                                 anechoic::TimeFactor::minus_i_omega_t);""",
           "assemble_system"),
    after(r"epsilon\s*= invert", """
        mu_inv *= layer.curl_curl_coefficients(cell, position).curl[0][0];
        epsilon = layer.stretched(epsilon, cell, position);""", "assemble_system"),
    after(r"sigma\s*= invert", "sigma = layer.stretched(sigma, cell, position);",
          "assemble_system"),
]

PML_OFF = """
subsection PerfectlyMatchedLayer
  set strength = 0
end
"""

OTHER_CONDITION = """
subsection Maxwell
  set absorbing boundary condition = false
end
"""


def measure(program: Program) -> Result:
    def electric_field(label: str, changes: str, outer_cells: int = 0, loss_depth: float = 0,
                       is_open: bool = False) -> Field:
        run = program.run(label, {"outer_cells": outer_cells, "loss_depth": loss_depth,
                                  **box("region", -12, 12, -12, 12)}, is_open=is_open,
                          files={"parameters.prm": program.read("parameters.prm") + changes})
        is_far = np.linalg.norm(run.nodes, axis=1) > 2
        return Field(run.nodes[is_far], run.values[:, is_far])

    reference = electric_field("reference", PML_OFF, outer_cells=102, loss_depth=48)
    closed = min(echo(electric_field("before", PML_OFF), reference),
                 echo(electric_field("other-condition", PML_OFF + OTHER_CONDITION), reference))
    own = echo(electric_field("own-pml", ""), reference)
    opened = echo(electric_field("after", PML_OFF, is_open=True), reference)
    return Result(closed, opened, targets=[Target("Beside the own PML's, the echo", opened, own)],
                  remarks=[f"step-81 with its own PML, in the same cells, gives {own:.1e}."])
