"""The Euler equations with implicit steps and continuous elements: a pulse in a gas at rest.

The tutorial's own case is a nearly closed box under gravity, so this one has neither. Two slip
walls through the pulse's centre leave a quarter of the plane. The other two sides have the
tutorial's numerical flux with the far state outside. The echo is that of the pressure, against a
square so large that nothing returns.
"""

from .edits import after, before, include, replace_output, replace_statement
from .program import Program, box
from .result import Field, Result, echo

SETTING = [
    replace_statement(r"gravity =", "gravity = 0;"),
    replace_statement(r"grid_in\.read_ucd", "stock::make_box(triangulation, 1. / 16, true);"),
    replace_output("stock::record(dof_handler, current_solution);"),
]

OPENING = [
    include("assembly/implicit_layer.h", "design/design_layer.h", "grid/grow_layers.h"),
    before(r"dof_handler\.(clear|distribute_dofs)", """
        const auto flux = [](const Tensor<1, dim + 2> &w)
        {
          ndarray<double, dim + 2, dim> result;
          EulerEquations<dim>::compute_flux_matrix(w, result);
          return result;
        };
        const anechoic::ConservationLaw<dim> law(flux, std::array{0., 0., 1., 1 / (1.4 * 0.4)});
        const double h = triangulation.begin_active()->minimum_vertex_distance();
        const auto absorber = anechoic::design_layer(
            law.linearized(), {anechoic::SpaceScheme::exact, fe.degree, h}, {0.25, 2}, 1e-3);
        anechoic::ImplicitLayer<dim> layer(anechoic::grow_layers(triangulation, {1, 3}, absorber),
                                           law);
        layer.set_walls({0, 2}, EulerEquations<dim>::first_momentum_component);""", "run"),
    before(r"Vector<double>\s+newton_update", """
        layer.start(mapping, dof_handler, quadrature, old_solution);
        const auto step = anechoic::TimeStep::theta_rule(parameters.time_step, parameters.theta);
        """, "run"),
    after(r"assemble_system\(", """
        layer.add_to_matrix(step, current_solution, system_matrix);
        layer.add_to_rhs(step, old_solution, current_solution, right_hand_side);""", "run"),
    before(r"time \+= ", "layer.advance(step, current_solution);", "run"),
]

WALL = """
subsection boundary_{}
  set no penetration = true
end"""

FAR_FIELD = """
subsection boundary_{}
  set w_0 = inflow
  set w_1 = inflow
  set w_2 = inflow
  set w_3 = inflow
  set w_2 value = 1
  set w_3 value = 1 / (1.4 * 0.4)
end"""

PARAMETERS = WALL.format(0) + FAR_FIELD.format(1) + WALL.format(2) + FAR_FIELD.format(3) + """
set mesh = input.prm
subsection initial condition
  set w_2 value = 1 + 1e-3 * exp(-(x^2 + y^2) / 0.08)
  set w_3 value = (1 / 1.4 + 1e-3 * exp(-(x^2 + y^2) / 0.08)) / 0.4
end
subsection time stepping
  set time step = 0.0625
  set final time = 3.5
end
subsection refinement
  set refinement = false
end
subsection flux
  set stab = constant
end
subsection linear solver
  set method = direct
end
"""


def measure(program: Program) -> Result:
    def pressure(label: str, size: float, is_open: bool = False) -> Field:
        state = program.run(label, {**box("region", 0, 1, 0, 1), **box("mesh", 0, size, 0, size)},
                            is_open=is_open, files={"input.prm": PARAMETERS},
                            arguments=["input.prm"])
        return state.excess_pressure(density=2, first_momentum=0, far_pressure=1 / 1.4)

    reference = pressure("reference", 2.75)
    return Result(echo(pressure("before", 1), reference),
                  echo(pressure("after", 1, is_open=True), reference))
