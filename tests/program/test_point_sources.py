"""Point sources, and axisymmetric meshes."""

import numpy as np

import exact_waves as exact
from block_meshes import block_mesh, lines
from harness import ProgramTest, boundary, box, points, shown

BURST = "(t - 1.2)*exp(-((t - 1.2)/0.3)^2)"
AXISYMMETRIC = "Mesh/Axisymmetric=true"


def wavy(x, y):
    """Distorts the cells of [-1, 1] x [0, 1], and keeps its sides."""
    bump = 0.07 * np.sin(np.pi * x) * np.sin(np.pi * y)
    return x + bump + 0.05 * np.sin(2 * np.pi * x) * np.cos(np.pi * y), y + bump


class PointSource(ProgramTest):
    def error(self, dimension, source, receivers, *keys, mach=0, impedance=1):
        self.solve(f"Source/Point={points([source])}", f"Source/Volume rate={BURST}",
                   f"Output/Probes={points(receivers)}", "Output/Frequencies=0.5, 1, 1.5",
                   f"End time={14 if dimension == 2 else 5.5}", *keys)
        f, transfer = self.amplitudes("output/transfer.csv")
        expected = [impedance * exact.convected_green(dimension, 2 * np.pi * frequency,
                                                      np.array(receivers) - source, mach)
                    for frequency in f]
        self.assertLess(np.abs(transfer / expected - 1).max(), 0.01)
        return shown(f"{dimension}D at {source}", np.abs(exact.decibels(transfer / expected)).max())

    def test_it_is_exact_anywhere_in_a_cell_in_2d(self):
        receivers = [(0.9, 0.8), (-0.7, 0.1), (0.1, -0.95)]
        for source in ((0, 0), (0.125, 0), (0.0713, 0.1937), (0.2499, 0.01)):
            self.assertLess(self.error(2, source, receivers), 0.05)

    def test_it_is_exact_in_distorted_cells_and_in_a_flow(self):
        mesh = block_mesh(self.folder / "wavy.msh", lines(-1, 1, 8), lines(-1, 1, 8), move=wavy)
        receivers = [(0.9, 0.8), (-0.7, -0.3)]
        self.assertLess(self.error(2, (0.21, 0.13), receivers, mesh), 0.05)
        for form in ("split", "unsplit"):
            self.assertLess(self.error(2, (0.21, 0.13), receivers, "Medium/Mean flow=0.3, 0",
                                       f"Boundaries/air/PML form={form}", mach=0.3), 0.05)

    def test_it_is_exact_in_3d(self):
        for source in ((0, 0, 0), (0.071, 0.19, -0.11)):
            self.assertLess(self.error(3, source, [(0.7, 0.6, -0.7), (-0.7, 0.1, 0.2)],
                                       *box([-0.75] * 3, [0.75] * 3, [5] * 3), "End time=4",
                                       "Boundaries/air/Target reflection=2e-3",
                                       "Output/Echo meter=false"), 0.05)

    def test_it_is_exact_on_the_axis(self):
        receivers = [(0.9, 0.8), (-0.8, 0), (0.1, 0.95)]
        half = box([-1, 0], [1, 1], [8, 4])
        distorted = block_mesh(self.folder / "wavy.msh", lines(-1, 1, 8), lines(0, 1, 4), move=wavy)
        for source, keys in (((0, 0), half), ((0.0713, 0), half), ((0.11, 0), [distorted])):
            self.assertLess(self.error(3, source, receivers, AXISYMMETRIC, *keys), 0.05)
            self.assertLess(self.summary()["echo"]["measured"], 1e-4)
        self.assertLess(self.error(3, (0.07, 0), receivers, AXISYMMETRIC, *half, "End time=7",
                                   "Medium/Mean flow=0.3, 0", mach=0.3), 0.05)

    def test_it_takes_the_medium_at_its_place(self):
        self.solve(*box([-2], [2], [16]), "Medium/Density=x < 0 ? 1 : 3", "End time=4",
                   "Medium/Sound speed=x < 0 ? 1 : 2", "Source/Point=-1.03; 1.07",
                   "Source/Volume rate=exp(-((t - 1)/0.25)^2); 0.1*exp(-((t - 1)/0.25)^2)",
                   "Output/Probes=-1.5; 1.9")
        t, left, _, right, _ = self.table("output/probes.csv").T
        self.assertAlmostEqual(left[t < 2].max(), 0.5, delta=2e-3)
        self.assertAlmostEqual(right[t < 1.7].max(), 0.3, delta=2e-3)

    def test_bad_sources_are_refused(self):
        self.assertIn("outside the mesh", self.refusal("Source/Point=3, 0", "Source/Volume rate=t"))
        self.assertIn("Set Volume rate", self.refusal("Source/Point=0, 0"))
        self.assertIn("only on t", self.refusal("Source/Point=0, 0", "Source/Volume rate=x"))
        self.assertIn("2 expressions for 3 points", self.refusal(
            "Source/Point=line(0, 0; 0.5, 0; 3)", "Source/Volume rate=t; t"))


class Axisymmetry(ProgramTest):
    def test_a_spherical_pulse_converges_and_leaves(self):
        receivers = np.array([(0.5, 0), (0.3, 0.05), (-0.6, 0.7)])
        errors = []
        for cells in (4, 8):
            self.solve(AXISYMMETRIC, *box([-1, 0], [1, 1], [2 * cells, cells]), "End time=4",
                       "Initial state/Pressure=exp(-16*(x^2 + y^2))",
                       "Boundaries/air/Target reflection=1e-6" if cells > 4 else "End time=4",
                       f"Output/Probes={points(receivers)}")
            rows = self.table("output/probes.csv")
            errors.append(max(np.abs(rows[:, 1 + 3 * i] - exact.pulse(3, 16, r, rows[:, 0])).max()
                              for i, r in enumerate(np.hypot(*receivers.T))))
            energy = self.table("output/energy.csv")[:, 1]
            self.assertAlmostEqual(energy[0] / (np.pi / 32)**1.5, 0.5, 4)
            self.assertLess(energy[-1], 1e-7 * energy[0])
        self.assertLess(shown("pulse", errors[0]), 1e-3)
        self.assertGreater(shown("rate", np.log2(errors[0] / errors[1])), 4)

    def test_an_unflanged_pipe_follows_levine_and_schwinger(self):
        ys = np.r_[0, 0.45, 0.8, 0.95, 1, 1.05, 1.2, 1.55, 2.2, 3]
        xs = np.r_[-3, -2.2, -1.4, -0.6, -0.2, -0.05, 0, 0.05, 0.2, 0.6, 1.3, 2]
        mesh = block_mesh(self.folder / "pipe.msh", xs, ys, is_cut=lambda x, y: y == 1 and x < 0,
                          name_of=lambda x, y: "in" if x == -3 and y < 1 else None)
        self.solve(mesh, AXISYMMETRIC, "End time=60", "Discretization/Degree=4",
                   *boundary("in", "Faces=in", "Incoming pressure=exp(-((t - 4)/1)^2)"),
                   *boundary("pipe", "Faces=screen", "Condition=wall"),
                   *boundary("air", "Target reflection=1e-3"), "Output/Transmission loss=in",
                   f"Output/Frequencies=line({0.1 / 2 / np.pi}; {3 / 2 / np.pi}; 30)")
        f, _, _, magnitude = self.table("output/port_reflection.csv").T
        expected = [exact.levine_schwinger(2 * np.pi * frequency) for frequency in f]
        self.assertLess(shown("pipe", np.abs(magnitude - expected).max()), 0.01)

    def test_bad_meshes_and_flows_are_refused(self):
        self.assertIn("only the half with y >= 0", self.refusal(AXISYMMETRIC))
        self.assertIn("Dimension = 2", self.refusal(AXISYMMETRIC, "Dimension=3"))
        self.assertIn("along the x axis", self.refusal(AXISYMMETRIC, "Medium/Mean flow=0, 0.1"))
