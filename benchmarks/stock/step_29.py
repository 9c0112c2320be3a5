"""An ultrasound lens in a square, whose own boundary has a first-order absorbing condition.

The mesh and the frequency are the tutorial's. In all runs the side that holds the lens is rigid,
so that the other three open onto a half plane. The reference has no PML: it is six times as large,
and its medium grows lossy over 32 wavelengths outside the square.
"""

from .edits import after, before, include, replace, replace_output, replace_statement
from .program import Program, box
from .result import Result, Target, echo

SETTING = [
    replace_statement(r"GridGenerator::subdivided_hyper_cube", """
        stock::make_box(triangulation, 0.2);
        for (const auto &face : triangulation.active_face_iterators())
          if (face->center()[1] < 1e-9)
            face->set_boundary_id(2);"""),
    before(r"cell->get_dof_indices", """
        if (const double margin = stock::number("margin"); margin > 0)
        {
          const Point<dim> x = cell->center();
          const double loss = 100 * c * omega / margin *
                              (std::pow(std::max(std::abs(x[0] - 0.5) - 0.5, 0.) / margin, 4) +
                               std::pow(std::max(x[1] - 1, 0.) / margin, 4));
          for (const unsigned int q : fe_values.quadrature_point_indices())
            for (const unsigned int i : fe_values.dof_indices())
              for (const unsigned int j : fe_values.dof_indices())
                cell_matrix(i, j) += loss * fe_values.JxW(q) *
                                     (fe_values.shape_value_component(i, q, 1) *
                                          fe_values.shape_value_component(j, q, 0) -
                                      fe_values.shape_value_component(i, q, 0) *
                                          fe_values.shape_value_component(j, q, 1));
        }""", "assemble_system"),
    replace_output("stock::record(dof_handler, solution);"),
]

OPENING = [
    include("assembly/harmonic_layer.h", "design/design_layer.h", "grid/grow_layers.h"),
    after(r"Triangulation<dim>\s+triangulation", "anechoic::Layers<dim> layers;"),
    after(r"refine_global", """
        const double c = prm.get_double({"Physical constants"}, "c");
        const double f = prm.get_double({"Physical constants"}, "omega") / (2 * numbers::PI);
        const double h = 0.2 / (1 << n_refinements);
        const auto absorber = anechoic::design_layer(
            c, {anechoic::SpaceScheme::second_order, fe.degree, h}, {f, f}, 1e-4);
        layers = anechoic::grow_layers(triangulation, {0}, absorber);"""),
    before(r"(const )?QGauss<dim>", """
        const anechoic::HarmonicLayer<dim> layer(layers, triangulation, c, omega,
                                                 anechoic::TimeFactor::plus_i_omega_t);""",
           "assemble_system"),
    replace(r"update_gradients", "update_gradients | update_quadrature_points", "assemble_system"),
    after(r"fe_values\.reinit",
          "layer.add_cell_matrix(fe_values, c * c, omega * omega, cell_matrix);"),
]


def measure(program: Program) -> Result:
    files = {"step-29.prm": program.read("step-29.prm")}
    problem = {"margin": 0.0, **box("region", 0, 1, -1, 1), **box("mesh", 0, 1, 0, 1)}
    reference = program.run("reference", {**problem, "margin": 1, **box("mesh", -1, 2, 0, 2)},
                            files=files)
    closed = echo(program.run("before", problem, files=files), reference)
    opened = echo(program.run("after", problem, files=files, is_open=True), reference)
    return Result(closed, opened, targets=[Target("The echo", opened, 1e-4)])
