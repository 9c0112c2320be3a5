"""The wave equation in a square, shaken at a part of its left wall. The other three walls open.

The source, the step and the end time are the tutorial's, and the cells are twice as long. The
reference is so large that nothing returns.
"""

from .edits import after, before, include, replace_output, replace_statement
from .program import Program, box
from .result import Result, Target, echo

SETTING = [
    replace_statement(r"GridGenerator::hyper_cube", "stock::make_box(triangulation, 1);"),
    replace_statement(r"refine_global", "refine_global(5);"),
    replace_output("if (timestep_number % 2 == 0) stock::record(dof_handler, solution_u);"),
]

OPENING = [
    include("assembly/wave_boundary.h", "design/design_layer.h", "grid/grow_layers.h"),
    after(r"Triangulation<dim>\s+triangulation", "anechoic::Layers<dim> layers;"),
    after(r"refine_global", """
        for (const auto &face : triangulation.active_face_iterators())
          if (face->at_boundary() && face->center()[0] > -1)
            face->set_boundary_id(1);
        const double h = triangulation.begin_active()->minimum_vertex_distance();
        const auto absorber = anechoic::design_layer(
            1., {anechoic::SpaceScheme::second_order, fe.degree, h}, {0.25, 4}, 1e-3);
        layers = anechoic::grow_layers(triangulation, {1}, absorber);"""),
    before(r"Vector<double>\s+tmp", """
        anechoic::WaveBoundary<dim> boundary(layers, 1.);
        boundary.start(dof_handler, QGauss<dim>(fe.degree + 1), old_solution_u);
        const auto step = anechoic::WaveStep::theta_rule(time_step, theta);""", "run"),
    after(r"matrix_u\.add\(", """
        boundary.add_to_matrix(step, matrix_u);
        boundary.add_to_rhs(step, system_rhs);""", "run"),
    after(r"system_rhs \+= forcing_terms", """
        boundary.add_to_velocity_rhs(step, solution_u, system_rhs);
        boundary.advance(step, solution_u);""", "run"),
]


def measure(program: Program) -> Result:
    problem = {**box("region", -1, 1, -1, 1), **box("mesh", -1, 1, -1, 1)}
    reference = program.run("reference", {**problem, **box("mesh", -1, 4, -4, 4)})
    closed = echo(program.run("before", problem), reference)
    opened = echo(program.run("after", problem, is_open=True), reference)
    return Result(closed, opened, targets=[Target("The echo", opened, 1e-3)])
