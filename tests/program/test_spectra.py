"""Spectra, bands, maps and the transmission loss."""

import meshio
import numpy as np

import exact_waves as exact
from block_meshes import block_mesh, lines
from harness import ProgramTest, boundary, box, overrides, shown

DUCT = ["Medium/Sound speed=343", "Medium/Density=1.2", *box([0], [2], [20]), "End time=0.1",
        "Boundaries/in/Faces=xmin", "Boundaries/out/Faces=xmax", "Output/Probes=0.5; 1.3"]
TWO_TONES = "Boundaries/in/Incoming pressure=2*sin(2*pi*257*t) + 0.02*sin(2*pi*1013*t)"


class Spectra(ProgramTest):
    def test_tones_have_their_amplitudes_phases_and_levels(self):
        self.solve(*DUCT, TWO_TONES, "Output/Frequencies=257, 1013, 600", "Output/Bands=octave",
                   "Output/Analysis start=0.0123")
        f, amplitudes = self.amplitudes()
        expected = (-1j * np.array([[2], [0.02], [0]])
                    * np.exp(-2j * np.pi * np.outer(f, [0.5, 1.3]) / 343))
        self.assertLess(np.abs(amplitudes - expected).max(), 1e-4)
        self.assertAlmostEqual(self.table("output/spectra.csv")[0, 4], 96.99, 2)
        levels = {row[0]: row[2] for row in self.table("output/bands.csv")}
        self.assertAlmostEqual(levels[250], 96.99, 1)
        self.assertAlmostEqual(levels[1000], 56.99, 1)
        self.assertLess(levels[500], 40)
        self.assertAlmostEqual(self.table("output/statistics.csv")[1, 7], 96.99, delta=0.05)

    def test_a_pulse_gives_the_transfer_function_and_its_bands(self):
        width = 2e-4
        self.solve(*DUCT, f"Boundaries/in/Incoming pressure=exp(-((t - 0.001)/{width})^2)",
                   *boundary("out", "Condition=impedance", "Reflection coefficient=0.5"),
                   "Discretization/Time step=2.5e-5", "Output/Frequencies=line(50; 1000; 20)",
                   "Output/Bands=third octave")
        f, transfer = self.amplitudes("output/transfer.csv")
        phase = -2j * np.pi * f[:, None] / 343
        x = np.array([0.5, 1.3])
        self.assertLess(np.abs(transfer - np.exp(phase * x) - 0.5 * np.exp(phase * (4 - x))).max(),
                        1e-3)
        bands = self.table("output/bands.csv")
        level, gain = bands[(bands[:, 0] == 630) & (bands[:, 1] == 0)][0, 2:]
        f = 10**2.8 * np.linspace(10**-0.05, 10**0.05, 2001)
        source = 2 * np.pi * width**2 * np.exp(-2 * (np.pi * f * width)**2) / 0.1
        heard = source * np.abs(1 + 0.5 * np.exp(-6j * np.pi * f / 343))**2
        self.assertAlmostEqual(level, 10 * np.log10(heard.mean() * np.ptp(f) / 4e-10), delta=0.02)
        self.assertAlmostEqual(gain, 10 * np.log10(heard.mean() / source.mean()), delta=0.02)

    def test_maps_show_a_standing_wave(self):
        self.solve(*DUCT, *boundary("in", "Incoming amplitude=1", "Incoming period=0.002"),
                   "Boundaries/out/Condition=wall", "Output/Analysis start=0.04")
        maps = meshio.read(self.folder / "output/maps.0.0.vtu")
        inside = maps.point_data["layer"] == 0
        amplitude = 2 * np.abs(np.cos(2 * np.pi * 500 / 343 * (maps.points[inside, 0] - 2)))
        self.assertLess(np.abs(maps.point_data["rms"][inside] * 2**0.5 - amplitude).max(), 0.005)
        self.assertLess(np.abs(maps.point_data["maximum"][inside] - amplitude).max(), 0.005)

    def test_lines_and_arcs_stand_for_points(self):
        self.solve("Initial state/Pressure=exp(-9*x^2 - 9*y^2)", "End time=0.1", "Output/Maps=true",
                   "Output/Probes=line(0, 0; 1, 0.5; 3); 0.1, 0.2; arc(0, 0.5; 0.5; 90, 270; 3)")
        np.testing.assert_allclose(
            self.table("output/statistics.csv")[:, 1:3],
            [(0, 0), (0.5, 0.25), (1, 0.5), (0.1, 0.2), (0, 1), (-0.5, 0.5), (0, 0)], atol=1e-15)
        self.assertIn("two ends", self.refusal("Output/Probes=line(0, 0; 3)"))
        self.assertIn("parentheses", self.refusal("Output/Probes=arc(0, 0; 1; 0, 90; 3"))

    def test_unfit_records_are_refused_or_warned_of(self):
        self.assertIn("cannot sample", self.refusal(*DUCT, TWO_TONES, "Output/Frequencies=900",
                                                    "Output/Probe interval=0.001"))
        self.solve(*DUCT, "Boundaries/in/Incoming pressure=exp(-20*t)*sin(2*pi*257*t)",
                   "Output/Frequencies=257", warning="neither steady nor die away")
        self.solve(*DUCT, TWO_TONES, "Output/Frequencies=257", "Output/Analysis start=1",
                   warning="no spectra")
        self.solve(*DUCT, TWO_TONES, "Output/Frequencies=100", "Output/Probe interval=0.0028",
                   warning="will show as lower frequencies")

    def test_a_window_that_cuts_the_pulse_gives_no_ratio(self):
        keys = [*DUCT, "Boundaries/in/Incoming pressure=exp(-((t - 0.002)/4e-4)^2)",
                "Output/Frequencies=200"]
        for fault in ("Analysis start=0.003", "Window=steady"):
            result = self.solve(*keys, f"Output/{fault}")
            self.assertRegex(result.stderr, f"transfer +none, since .*{fault.split('=')[0]}")
            self.assertEqual((self.folder / "output/transfer.csv").read_text().count("\n"), 1)
            self.solve(*keys, f"Output/{fault}", "Output/Transmission loss=in, out",
                       warning="the results at the ports are wrong")

    def test_a_dipole_is_one_signal(self):
        pulse = "exp(-((t - 0.002)/4e-4)^2)"
        keys = [*DUCT, "Source/Point=0.85; 0.95", "Output/Frequencies=200"]
        self.solve(*keys, f"Source/Volume rate={pulse}; -{pulse}")
        waves = np.exp(-2j * np.pi * 200 / 343 * np.array([0.35, 0.45]))
        self.assertLess(abs(self.amplitudes("output/transfer.csv")[1][0, 0] / (0.6 * 343)
                            - waves[0] + waves[1]), 1e-4)
        self.assertIn("no single signal",
                      self.solve(*keys, f"Source/Volume rate={pulse}; -{pulse}^2").stderr)


class Muffler(ProgramTest):
    def test_an_expansion_chamber_follows_the_theory(self):
        length, radius, pipe = 0.5, 0.04, 0.02
        half = np.r_[-0.04, -0.01, 0, 0.01, lines(0.04, length / 2, 6)]
        xs = np.r_[half, length - half[-2::-1]]
        mesh = block_mesh(self.folder / "chamber.msh", xs, [0, 0.013, pipe, 0.027, radius],
                          is_fluid=lambda x, y: y < pipe or 0 < x < length)
        for axisymmetric, ratio in (("false", 2), ("true", 4)):
            self.solve(mesh, f"Mesh/Axisymmetric={axisymmetric}", "Medium/Sound speed=343",
                       "Medium/Density=1.2", "End time=0.04", "Discretization/Degree=4",
                       *boundary("in", "Faces=xmin",
                                 "Incoming pressure=exp(-((t - 0.0005)/0.00012)^2)"),
                       *boundary("out", "Faces=xmax"), *boundary("walls", "Condition=wall"),
                       "Output/Transmission loss=in, out")
            f, loss = self.table("output/transmission_loss.csv").T
            theory = 10 * np.log10(1 + ((ratio - 1 / ratio) / 2
                                        * np.sin(2 * np.pi * f / 343 * length))**2)
            # Plane waves alone lack the mass at the two steps, which counts for short waves.
            self.assertLess(shown("plane waves", np.abs(loss - theory)[f < 1000].max()), 0.5)
            reflection = self.table("output/port_reflection.csv")[:, 3]
            self.assertLess(np.abs(reflection**2 + 10**(-loss / 10) - 1)[f < 3000].max(), 0.01)
        matched = [exact.chamber_loss(2 * np.pi * frequency / 343, length, radius, pipe,
                                      n_points=80)
                   for frequency in f[::10]]
        self.assertGreater(f[-1], 4000)
        self.assertLess(shown("all modes", np.abs(loss[::10] - matched)[f[::10] < 5200].max()), 0.5)

    def test_a_port_needs_its_wave(self):
        self.assertIn("no wave enters", self.refusal(*DUCT, "Output/Transmission loss=in, out"))
        self.assertIn("no boundary 'exit'",
                      self.refusal(*DUCT, TWO_TONES, "Output/Transmission loss=in, exit"))


class OnSeveralRanks(ProgramTest):
    SOUND = ["Mesh/Axisymmetric=true", *box([0, 0], [2, 1], [8, 4]), "Source/Point=0.5, 0",
             "Medium/Sound speed=343", "Source/Volume rate=min(t/0.004, 1)*sin(2*pi*300*t)",
             *boundary("baffle", "Faces=xmin", "Condition=wall"), "Boundaries/air/Faces=rest",
             "Output/Far field=arc(0, 0; 9; 0, 90; 7)"]
    GROUND = [*box([0, 0], [2, 1], [8, 4]), "Medium/Sound speed=343", "Medium/Density=1.2",
              *boundary("ground", "Faces=ymin", "Condition=impedance", "Flow resistivity=1e4",
                        "Thickness=0.1"),
              *boundary("air", "Incoming spectrum=jonswap", "Incoming height=1", "PML form=unsplit",
                        "Incoming period=0.004", "Incoming direction=-70", "Incoming spreading=15",
                        "Incoming repeat time=0.04")]
    RIVER = ["Equations=shallow water", *box([0, 0], [2, 1], [8, 4]), "Medium/Gravity=1e5",
             "Medium/Manning=0.001", "Medium/Depth=1 + y/2",
             "Discretization/Check resolution=false",
             *boundary("in", "Faces=xmin", "Incoming discharge=9*sin(600*pi*t)",
                       "Adjustment time=0.01"),
             *boundary("out", "Faces=xmax", "Condition=level"),
             *boundary("banks", "Condition=impedance", "Reflection coefficient=0.9")]
    COMMON = ["Output/Probes=1, 0.5; 1.7, 0", "Output/Frequencies=300", "Output/Bands=octave",
              "Output/Analysis start=0.012", "Output/Probe interval=1e-4", "Output/Window=steady",
              "Output/Field interval=never"]

    def maps(self, folder):
        pieces = [meshio.read(path) for path in (self.folder / folder).glob("maps.*.vtu")]
        return [np.sort(np.concatenate([piece.point_data[name] for piece in pieces]))
                for name in ("rms", "maximum")]

    def test_a_resumed_run_on_three_ranks_gives_the_same(self):
        case = self.write("case.prm", "")
        for number, keys in enumerate((self.SOUND, self.GROUND, self.RIVER)):
            whole, parts = f"whole-{number}", f"parts-{number}"
            given = overrides(*keys, *self.COMMON)
            self.anechoic(case, *given, "--set", "End time=0.04", "--output", whole)
            self.anechoic(case, *given, "--set", "End time=0.02", "--output", parts, ranks=2)
            self.anechoic(case, *given, "--set", "End time=0.04", "--output", parts, "--resume",
                          ranks=3)
            names = {path.name for path in (self.folder / whole).glob("*.csv")}
            self.assertGreaterEqual(names, {"spectra.csv", "bands.csv", "statistics.csv"})
            self.assertEqual("far_field.csv" in names, keys is self.SOUND)
            for name in names:
                expected = self.table(f"{whole}/{name}")
                np.testing.assert_allclose(self.table(f"{parts}/{name}"), expected, rtol=1e-6,
                                           atol=1e-7 * np.nanmax(np.abs(expected)), err_msg=name)
            np.testing.assert_allclose(self.maps(parts), self.maps(whole), rtol=1e-5, atol=1e-9)
