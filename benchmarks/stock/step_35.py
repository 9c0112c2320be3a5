"""A vortex street in a channel, by a projection method with a do-nothing outlet.

The channel is cut off at x = 8, and the reference is the tutorial's own, which ends at x = 25. The
cells are twice as long as the tutorial's, and the run lasts until the street has formed. The echo
is that of the velocity. The zone makes the channel longer by 4, so a plain channel of that length
runs too.
"""

import numpy as np

from .edits import after, include, replace_output, replace_statement
from .program import Program, box
from .result import Field, Result, echo

SETTING = [
    after(r"grid_in\.read_ucd", """
        const double outlet = stock::number("outlet");
        std::set<typename Triangulation<dim>::active_cell_iterator> beyond;
        for (const auto &cell : triangulation.active_cell_iterators())
          if (cell->center()[0] > outlet)
            beyond.insert(cell);
        Triangulation<dim> shorter;
        GridGenerator::create_triangulation_with_removed_cells(triangulation, beyond, shorter);
        triangulation.clear();
        triangulation.copy_triangulation(shorter);
        for (const auto &face : triangulation.active_face_iterators())
          if (const double x = face->center()[0]; face->at_boundary())
            face->set_boundary_id(x < 1e-9 ? 2 : x > outlet - 1e-9 ? 3 : 1);"""),
    # The method keeps the initial pressure on the outlet, where it must vanish for any length.
    replace_statement(r"return 25\.", "return 0;"),
    replace_output("for (const auto &u : u_n) stock::record(dof_handler_velocity, u);"),
]

OPENING = [
    include("assembly/incompressible_outflow.h", "design/design_layer.h", "grid/grow_layers.h"),
    after(r"Triangulation<dim>\s+triangulation", "anechoic::Layers<dim> zone;"),
    after(r"refine_global", """
        const auto absorber = anechoic::design_vortex_zone(0.5, 2. / (1 << n_refines));
        zone = anechoic::grow_layers(triangulation, {3}, absorber);"""),
    after(r"assemble_advection_term\(", """
        const auto profile = [](const Point<dim> &x)
        { return Point<dim>(EquationData::Velocity<dim>().value(x), 0); };
        const anechoic::IncompressibleOutflow<dim> outflow(zone, triangulation, profile, 1.5);
        FEValues<dim> fe_values(fe_velocity, quadrature_velocity,
                                update_values | update_gradients | update_quadrature_points |
                                    update_JxW_values);""",
          "diffusion_step"),
    after(r"vel_it_matrix\[d\]\.add", """
        for (const auto &cell : dof_handler_velocity.active_cell_iterators())
          if (zone.contains(cell))
          {
            FullMatrix<double> cell_matrix(fe_values.dofs_per_cell);
            Vector<double> cell_rhs(fe_values.dofs_per_cell);
            fe_values.reinit(cell);
            outflow.add_cell_terms(fe_values, d, cell_matrix, cell_rhs);
            cell->distribute_local_to_global(cell_matrix, cell_rhs, vel_it_matrix[d], force[d]);
          }""", "diffusion_step"),
]

CHANGES = """
set output_interval = 5
subsection Physical data
  set final_time = 40
end
subsection Time step data
  set dt = 0.025
end
subsection Space discretization
  set n_of_refines = 2
end
"""


def measure(program: Program) -> Result:
    files = {"parameter-file.prm": program.read("parameter-file.prm") + CHANGES,
             "nsbench2.inp": program.read("nsbench2.inp")}

    def velocity(label: str, outlet: float, is_open: bool = False) -> Field:
        run = program.run(label, {"outlet": outlet, **box("region", 0, 8, 0, 4.1)},
                          is_open=is_open, files=files)
        return Field(run.nodes, np.concatenate([run.values[0::2], run.values[1::2]], axis=2))

    reference = velocity("reference", 25)
    longer = echo(velocity("longer", 12), reference)
    return Result(echo(velocity("before", 8), reference),
                  echo(velocity("after", 8, is_open=True), reference), least_gain=1,
                  remarks=[f"step-35 with its own outlet where the zone ends gives {longer:.1e}."])
