"""Walls that absorb, and walls of no thickness."""

import numpy as np

import exact_waves as exact
from block_meshes import block_mesh, lines
from harness import ProgramTest, boundary, box, points, shown

AIR = ["Medium/Sound speed=343", "Medium/Density=1.2"]
TUBE = [*AIR, *box([0], [0.5], [20]), "End time=0.06", "Output/Transmission loss=in",
        "Output/Frequencies=line(100; 4000; 40)",
        *boundary("in", "Faces=xmin", "Incoming pressure=exp(-((t - 4e-4)/8e-5)^2)"),
        *boundary("end", "Faces=xmax", "Condition=impedance")]


class Tube(ProgramTest):
    def error(self, impedance, *keys, **options):
        result = self.solve(*TUBE, *boundary("end", *keys), **options)
        self.assertRegex(result.stderr, "boundaries end (reflects|has a passive fit.*errs by)")
        f, real, imaginary, _ = self.table("output/port_reflection.csv").T
        measured = (real + 1j * imaginary) * np.exp(2j * np.pi * f / 343)
        return shown(keys[0], np.abs(measured - (impedance(f) - 1) / (impedance(f) + 1)).max())

    def test_real_walls(self):
        for key in ("Impedance=3", "Reflection coefficient=0.5", "Absorption coefficient=0.75"):
            self.assertLess(self.error(lambda f: 3, key), 0.01)

    def test_porous_layers_follow_miki(self):
        for resistivity, thickness in ((1e4, 0.05), (3e3, 0.1), (5e4, 0.02), (2e5, None)):
            keys = [f"Flow resistivity={resistivity}", f"Thickness={thickness or ''}"]
            self.assertLess(
                self.error(lambda f: exact.miki_impedance(f, resistivity, thickness), *keys), 0.01)

    def test_a_measured_resonator_in_either_convention(self):
        def resonator(f):
            return 0.6 + 1j * (f / 900 - 1 / np.tan(2 * np.pi * f * 0.03 / 343))

        f = np.arange(80, 4200, 20.)
        noisy = resonator(f) * (1 + 0.01 * np.random.default_rng(1).normal(size=f.size))
        for sign, warning in ((1, None), (-1, "opposite sign")):
            np.savetxt(self.folder / "z.csv", np.c_[f, noisy.real, sign * noisy.imag],
                       delimiter=",", header="f,re,im", comments="")
            self.assertLess(self.error(resonator, "Impedance file=z.csv", warning=warning), 0.01)

    def test_bad_walls_are_refused(self):
        self.assertIn("Set one of Impedance", self.refusal(*TUBE))
        self.assertIn("also given by Impedance", self.refusal(
            *TUBE, *boundary("end", "Impedance=2", "Flow resistivity=1e4")))
        self.assertIn("Set Condition = impedance", self.refusal(
            *TUBE, *boundary("end", "Condition=wall", "Impedance=2")))
        self.write("z.csv", "100, 1, -2\n200, -0.8, -1\n300, 1, 0\n")
        self.assertRegex(self.refusal(*TUBE, *boundary("end", "Impedance file=z.csv")),
                         "z.csv:2.*would make sound")

    def test_wrong_units_draw_a_warning(self):
        for keys, unit in ((["Flow resistivity=15"], "kPa"),
                           (["Flow resistivity=1e4", "Thickness=50"], "millimetres")):
            self.solve(*TUBE, *boundary("end", *keys), warning=f"If it is in {unit}")


class Ground(ProgramTest):
    def test_soft_ground_goes_on_through_either_layer(self):
        receivers = [(2.8, 0.05), (2.5, 1), (-0.8, 0.3)]
        for form in ("split", "unsplit"):
            self.solve(*AIR, *box([-1, 0], [3, 1.5], [16, 6]), "End time=0.08",
                       "Source/Point=0.03, 0.3",
                       "Source/Volume rate=(t - 0.003)*exp(-((t - 0.003)/0.0007)^2)",
                       *boundary("ground", "Faces=ymin", "Condition=impedance",
                                 "Flow resistivity=2e4"),
                       *boundary("sky", f"PML form={form}"), f"Output/Probes={points(receivers)}",
                       "Output/Frequencies=125, 250, 500")
            f, transfer = self.amplitudes("output/transfer.csv")
            expected = [[exact.over_ground(2 * np.pi * frequency / 343,
                                           exact.miki_impedance(frequency, 2e4), x - 0.03, 0.3, y)
                         for x, y in receivers] for frequency in f]
            self.assertLess(shown(form, np.abs(transfer / 1.2 / 343 / expected - 1).max()), 0.01)
            self.assertLess(self.summary()["echo"]["measured"], 1e-4)

    def test_a_lined_duct_with_a_grazing_flow_damps_its_first_mode(self):
        k, mach, admittance = 2 * np.pi * 0.4, 0.3, 0.1
        number = complex(k)
        for _ in range(200):
            # Across the unit duct, q tan q = i (k - M k_x) Y if the velocity is Y times p.
            q = np.sqrt(1j * (k - mach * number) * admittance)
            for _ in range(50):
                q = np.sqrt(1j * (k - mach * number) * admittance * q / np.tan(q))
            number = np.sqrt((k - mach * number)**2 - q**2)
        for form in ("split", "unsplit"):
            self.solve(*box([0, 0], [8, 1], [16, 2]), "End time=50", f"Medium/Mean flow={mach}, 0",
                       *boundary("in", "Faces=xmin", "Incoming amplitude=1", "Incoming period=2.5",
                                 f"PML form={form}"),
                       *boundary("out", "Faces=xmax"),
                       *boundary("wall", "Faces=ymin", "Condition=wall"),
                       *boundary("liner", "Faces=ymax", "Condition=impedance", "Impedance=10"),
                       "Output/Probes=5, 0; 7.5, 0", "Output/Frequencies=0.4")
            near, far = self.amplitudes()[1][0]
            self.assertLess(shown(form, abs(far / near / np.exp(-2.5j * number) - 1)), 2e-3)


class Barrier(ProgramTest):
    def test_a_thin_screen_gives_the_field_of_macdonald(self):
        mesh = block_mesh(self.folder / "screen.msh", lines(-2, 3, 20), lines(-2, 1, 12),
                          is_cut=lambda x, y: x == 0 and y < 0)
        receivers = [(1, -1.5), (2.5, -1.8), (2.5, 0), (0.3, -0.4), (1.5, 0.8), (-1.7, 0.5)]
        self.solve(mesh, "End time=25", "Source/Point=-0.9, -0.6",
                   "Source/Volume rate=(t - 1.2)*exp(-((t - 1.2)/0.3)^2)",
                   *boundary("screen", "Faces=screen", "Condition=wall"),
                   *boundary("air", "Cells=4", "Strength=8"), f"Output/Probes={points(receivers)}",
                   "Output/Frequencies=0.25, 0.5, 1, 2")
        f, transfer = self.amplitudes("output/transfer.csv")
        expected = [[exact.macdonald(2 * np.pi * frequency, (-0.9, -0.6), x) for x in receivers]
                    for frequency in f]
        self.assertLess(shown("barrier", np.abs(exact.decibels(transfer / expected)).max()), 1)

    def test_slips_with_a_thin_wall_draw_warnings(self):
        keys = [block_mesh(self.folder / "screen.msh", lines(-2, 2, 8), lines(-2, 2, 8),
                           is_cut=lambda x, y: x == 0 and y < 0),
                "End time=0.1", "Source/Point=-0.9, -0.6", "Source/Volume rate=t^4"]
        self.solve(*keys, warning="includes the thin wall 'screen'")
        keys += [*boundary("screen", "Faces=screen", "Condition=wall"), "Boundaries/air/Faces=rest"]
        self.solve(*keys, "Output/Probes=0, -0.7", warning="Probes: the point .* on a thin wall")
        self.solve(*keys, "Source/Point=0, -1", warning="Point: the point .* on a thin wall")
        self.solve(*keys, "Output/Far field=9, 0", warning="'screen' leaves the region")
