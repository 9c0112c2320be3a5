"""Thermoacoustic pulses in a disc, whose own boundary has a first-order absorbing condition.

The sources are the tutorial's, and the cells are twice as long. So is the run, so that the echo
reaches the centre. The reference has the same cells, and so many rings round them that nothing
returns in that time.
"""

from .edits import after, before, include, replace_output, replace_statement
from .program import Program, box
from .result import Result, echo

SETTING = [
    replace_statement(r"refine_global", "refine_global(6);"),
    after(r"time_step = GridTools::", """
        detector_locations.clear();
        if (const double margin = stock::number("margin"); margin > 0)
          stock::add_rings(triangulation, margin / (wave_speed * time_step),
                           wave_speed * time_step);"""),
    replace_statement(r"end_time =", "end_time = 1.4;"),
    replace_output("if (timestep_number % 2 == 0) stock::record(dof_handler, solution_p, 1);"),
]

OPENING = [
    include("assembly/wave_boundary.h", "design/design_layer.h", "grid/grow_layers.h"),
    after(r"Triangulation<dim>\s+triangulation", "anechoic::Layers<dim> layers;"),
    after(r"time_step = GridTools::", """
        const double h = wave_speed * time_step;
        const auto absorber = anechoic::design_layer(
            wave_speed, {anechoic::SpaceScheme::second_order, fe.degree, h},
            {wave_speed / 4, wave_speed / (8 * h)}, 1e-3);
        layers = anechoic::grow_layers(triangulation, {0}, absorber);"""),
    before(r"Vector<double>\s+tmp", """
        anechoic::WaveBoundary<dim> boundary(layers, wave_speed);
        boundary.start(dof_handler, QGauss<dim>(fe.degree + 1), old_solution_p);
        const auto step = anechoic::WaveStep::theta_rule(time_step, theta);
        boundary.add_to_matrix(step, system_matrix);""", "run"),
    before(r"solve_p\(", "boundary.add_to_rhs(step, system_rhs_p);", "run"),
    before(r"solve_v\(", """
        boundary.add_to_velocity_rhs(step, solution_p, system_rhs_v);
        boundary.advance(step, solution_p);""", "run"),
]


def measure(program: Program) -> Result:
    problem = {"margin": 0.0, **box("region", -1, 1, -1, 1)}
    reference = program.run("reference", {**problem, "margin": 0.9})
    return Result(echo(program.run("before", problem), reference),
                  echo(program.run("after", problem, is_open=True), reference))
