"""The Euler equations with explicit steps and discontinuous elements: a pulse, and two vortices.

The tutorial's boundary takes the state outside from the exact solution, which a user does not have.
Here it takes the far state. Each echo is that of the pressure, against the same cells continued. It
is relative to the pulse's height, or to the vortex's dip.
"""

import math
from collections.abc import Mapping

from .edits import after, before, begin_block, include, replace_output, replace_statement
from .program import Program, box
from .result import Result, Target, echo

SETTING = [
    before(r"template <int dim>\s*class ExactSolution", """
        const double flow_speed = stock::number("flow_speed");
        const double far_pressure = stock::number("far_pressure");
        const double vortex_radius = stock::number("vortex_radius");
        const double lowest_frequency = stock::number("lowest_frequency");
        const double highest_frequency = stock::number("highest_frequency");
        const double outflow_x = stock::number("mesh_right");
        bool is_initial = true;"""),
    # A pulse and a vortex of radius 0.2 at the origin. With neither, the tutorial's vortex stays.
    begin_block(r">::\s*value\(", """
        static const double height = stock::number("height");
        static const double swirl = stock::number("swirl");
        if (!is_initial || height > 0 || swirl > 0)
        {
          const double bell = is_initial ? std::exp(-x.norm_square() / 0.08) : 0;
          const double spin = 5 * swirl * std::exp(0.5) * bell;
          const double rho = std::pow(1 - 0.008 * spin * spin, 2.5) + height * bell;
          const double u = flow_speed - spin * x[1], v = spin * x[0];
          const double p = far_pressure * std::pow(rho, gamma);
          return std::array{rho, rho * u, rho * v,
                            p / (gamma - 1) + rho * (u * u + v * v) / 2}[component];
        }"""),
    after(r"euler_operator\.project", "is_initial = false;", "run"),
    replace_statement(r"constexpr double\s+final_time",
                      'const double final_time = stock::number("end_time");'),
    replace_statement(r"constexpr double\s+output_tick",
                      "const double output_tick = final_time / 150;"),
    replace_statement(r"GridGenerator::hyper_rectangle",
                      'stock::make_box(triangulation, stock::number("cell_size"));'),
    replace_statement(r"triangulation\.refine_global\(2", ""),
    replace_statement(r"n_global_refinements\s*=", "n_global_refinements = 0;"),
    # All runs of a case must take the same steps.
    before(r"\{\s*TimerOutput::Scope \w+\(timer, \"rk time",
           'time_step = stock::number("time_step");', "run"),
    replace_output("stock::record(dof_handler, solution);"),
]

OPENING = [
    include("assembly/explicit_layer.h", "design/design_layer.h", "equations/euler.h",
            "grid/grow_layers.h"),
    after(r"EulerOperator\(TimerOutput", "std::unique_ptr<anechoic::ExplicitLayer<dim>> layer;"),
    after(r"data\.loop", "layer->add_to_residual(current_ri, vec_ki);", "perform_stage"),
    after(r"refine_global\(n_global_refinements", """
        for (const auto &face : triangulation.active_face_iterators())
          if (face->at_boundary() && face->center()[0] > outflow_x - 1e-9)
            face->set_boundary_id(1);
        euler_operator.set_inflow_boundary(1, std::make_unique<ExactSolution<dim>>(0));
        const auto law =
            anechoic::IdealGas<dim>{gamma}.law(1, Point<dim>(flow_speed, 0), far_pressure);
        const double h = triangulation.begin_active()->minimum_vertex_distance();
        const auto absorber = anechoic::design_layer(
            law.linearized(), {anechoic::SpaceScheme::collocation, fe_degree, h},
            {lowest_frequency, highest_frequency}, 1e-4);
        const auto layers = anechoic::grow_layers(
            triangulation,
            {{0, absorber}, {1, anechoic::with_vortex_buffer(absorber, vortex_radius)}});"""),
    after(r"dof_handler\.distribute_dofs", """
        euler_operator.layer = std::make_unique<anechoic::ExplicitLayer<dim>>(
            layers, law, TimeStepping::LOW_STORAGE_RK_STAGE5_ORDER4);
        euler_operator.layer->start(mapping, dof_handler, QGauss<dim>(n_q_points_1d));"""),
    before(r"integrator\.perform_time_step", "euler_operator.layer->begin_step(time_step);", "run"),
]

Box = tuple[float, float, float, float]

SQUARE = {"flow_speed": 0.2, "far_pressure": 1 / 1.4, "cell_size": 0.25, "time_step": 1 / 80,
          "lowest_frequency": 0.25, "highest_frequency": 3}
PULSE = {**SQUARE, "height": 1e-3, "swirl": 0, "vortex_radius": 0, "end_time": 6}
VORTEX = {**SQUARE, "height": 0, "swirl": 0.05, "vortex_radius": 0.2, "end_time": 18}
OWN_VORTEX = {"flow_speed": 1, "far_pressure": 1, "cell_size": 0.625, "time_step": 1 / 80,
              "lowest_frequency": 0.06, "highest_frequency": 0.3,
              "height": 0, "swirl": 0, "vortex_radius": 0.5**0.5, "end_time": 15}


def echoes(program: Program, prefix: str, case: Mapping[str, float], region: Box,
           larger: Box) -> tuple[float, float]:
    """Before and after."""
    reference, closed, opened = (
        program.run(prefix + label, {**case, **box("region", *region), **box("mesh", *mesh)},
                    is_open=label == "after").excess_pressure(0, 1, case["far_pressure"])
        for label, mesh in (("reference", larger), ("before", region), ("after", region)))
    return echo(closed, reference), echo(opened, reference)


def sentence(subject: str, closed: float, opened: float) -> str:
    def outcome(error: float) -> str:
        return f"leaves an error of {error:.1e}" if math.isfinite(error) else "ends in NaN"

    return (f"{subject} {outcome(closed)} before, and {outcome(opened)} after. "
            "The unit is its pressure dip.")


def measure(program: Program) -> Result:
    pulse = echoes(program, "", PULSE, (-1, 1, -1, 1), (-4, 4, -4, 4))
    vortex = echoes(program, "vortex-", VORTEX, (-1, 1, -1, 1), (-2, 5, -2, 2))
    own = echoes(program, "own-vortex-", OWN_VORTEX, (0, 10, -5, 5), (-1.25, 25, -6.25, 6.25))
    return Result(
        *pulse,
        targets=[Target("The pulse's echo", pulse[1], 1e-4),
                 Target("The vortex's echo", vortex[1], 1e-2)],
        remarks=[sentence("In step-67, a vortex at Mach 0.2 that swirls at a quarter of that speed",
                          *vortex),
                 sentence("step-67's own vortex, at Mach 0.85,", *own)])
