"""Friction, discharges, levels, sources and relaxation in shallow water."""

import numpy as np

import exact_waves as exact
from harness import ProgramTest, boundary, box, points, shown

WATER = "Equations=shallow water"
BANKS = boundary("banks", "Faces=ymin, ymax", "Condition=wall")
NORMAL_DEPTH = (0.03 * 2 / 0.0005**0.5)**0.6


class River(ProgramTest):
    def depths(self, x, depth_at_end, *keys):
        """The bed of this reach lies 1 below the datum at its head, and 3 at its end."""
        self.solve(WATER, "Medium/Manning=0.03", "Medium/Depth=1 + 0.0005*x", "End time=20000",
                   "Discretization/Degree=3", "Initial state/Elevation=1 - 0.0005*x",
                   *boundary("head", "Faces=xmin"),
                   *boundary("mouth", "Faces=xmax", "Condition=level",
                             f"Incoming elevation={depth_at_end - 3}"), *keys)
        last = self.table("output/probes.csv")[-1, 1:].reshape(len(x), -1)
        depths = last[:, 0] + 1 + 0.0005 * x
        self.assertLess(np.abs(depths * last[:, 1] / 2 - 1).max(), 1e-3)
        return depths

    def test_it_reaches_the_normal_depth(self):
        x = np.linspace(0, 4000, 9)
        depths = self.depths(x, NORMAL_DEPTH, *box([0, 0], [4000, 100], [20, 1]), *BANKS,
                             "Boundaries/head/Incoming discharge=200",
                             "Output/Probes=line(0, 30; 4000, 30; 9)")
        self.assertLess(shown("normal depth", np.abs(depths / NORMAL_DEPTH - 1).max()), 1e-4)

    def test_it_follows_the_curves_of_backwater_and_drawdown(self):
        x = np.linspace(0, 4000, 9)
        for end, keys in ((3, []), (1.3, []),
                          (3, ["Boundaries/head/Adjustment time=300", "End time=30000"])):
            depths = self.depths(x, end, *box([0], [4000], [40]),
                                 f"Output/Probes={points(x[:, None])}",
                                 "Boundaries/head/Incoming discharge=2", *keys)
            expected = exact.backwater(x, end, 2, 0.0005, 0.03)
            self.assertLess(shown("backwater", np.abs(depths / expected - 1).max()), 1e-3)

    def test_a_level_follows_a_tide_and_lets_a_wave_out(self):
        channel = [WATER, "Medium/Depth=5", *box([0], [5000], [50]),
                   *boundary("head", "Faces=xmin", "Condition=wall"),
                   *boundary("mouth", "Faces=xmax", "Condition=level")]
        self.solve(*channel, "Boundaries/mouth/Incoming elevation=0.5*sin(2*pi*t/44712)",
                   "End time=50000", "Medium/Manning=0.02", "Mesh/Cells=10", "Output/Probes=5000")
        t, eta, _ = self.table("output/probes.csv").T
        self.assertLess(shown("tide", np.abs(eta / 0.5 - np.sin(2 * np.pi * t / 44712))
                              [t > 25000].max()), 0.01)
        self.solve(*channel, "Initial state/Elevation=0.002*exp(-(x/100)^2)", "End time=1200",
                   "Output/Probes=3500")
        t, eta, _ = self.table("output/probes.csv").T
        self.assertLess(shown("echo", np.abs(eta[t > 700]).max() / eta.max()), 0.02)

    def test_sources_and_a_discharge_add_their_volume(self):
        self.solve(WATER, "Medium/Depth=2 + y/100", *box([0, 0], [400, 100], [8, 2]),
                   "End time=600",
                   *boundary("head", "Faces=xmin", "Incoming discharge=3*sin(pi*t/600)^2"),
                   *boundary("banks", "Condition=wall"), "Source/Point=217, 31",
                   "Source/Volume rate=2*sin(pi*t/600)^2", "Source/Elevation rate=1e-5")
        volume = self.table("output/energy.csv")[:, 2]
        self.assertAlmostEqual((volume[-1] - volume[0]) / (900 + 600 + 240), 1, delta=1e-4)

    def test_a_force_balances_the_friction_and_a_relaxation_finds_its_data(self):
        ring = [WATER, "Medium/Depth=3", "Medium/Density=1000", *box([0], [1000], [4]),
                "Mesh/Periodic=x", "Output/Probes=300", "Initial state/Elevation=1"]
        self.solve(*ring, "Medium/Manning=0.04", "Source/Force=4.905", "End time=3000")
        self.assertAlmostEqual(self.table("output/probes.csv")[-1, 2],
                               4**(2 / 3) * 0.0005**0.5 / 0.04, 4)
        self.solve(*ring, "Medium/Mean flow=0.5", "End time=300", "Relaxation/all/Rate=0.1",
                   "Relaxation/all/Elevation=0.4", "Relaxation/all/Velocity=1.2")
        np.testing.assert_allclose(self.table("output/probes.csv")[-1, 1:], [0.4, 1.2], atol=1e-6)

    def test_what_a_river_cannot_have_is_refused(self):
        self.assertIn("is for shallow water", self.refusal("Medium/Manning=0.03"))
        self.assertIn("is for shallow water", self.refusal("Boundaries/sea/Condition=level"))
        self.assertIn("0 or more", self.refusal(WATER, "Medium/Manning=0.03*x"))
        self.assertIn("only on t", self.refusal(WATER, "Boundaries/in/Incoming discharge=y"))
        self.assertIn("below the bed", self.refusal(
            WATER, *boundary("sea", "Condition=level", "Incoming elevation=-4")))
        result = self.solve(WATER, *box([0], [100], [10]), "End time=600", "Medium/Depth=1 + x/50",
                            *boundary("head", "Faces=xmin", "Condition=wall"),
                            *boundary("mouth", "Faces=xmax", "Condition=level",
                                      "Incoming elevation=-t/300"), status=3)
        self.assertIn("dry land is not supported", result.stderr)
