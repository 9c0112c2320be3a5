"""Incoming waves with a direction, and the walls that reflect them outside the region."""

import meshio
import numpy as np

import exact_waves as exact
from block_meshes import block_mesh, lines
from harness import ProgramTest, boundary, box, points, shown

WATER = ["Equations=shallow water", "Medium/Depth=2"]
SPEED = (9.81 * 2)**0.5
NUMBER = 2 * np.pi / 20 / SPEED
COAST = [*WATER, *box([-200, 0], [200, 160], [15, 6]), "End time=400", "Output/Frequencies=0.05",
         *boundary("coast", "Faces=ymin", "Condition=wall")]
PLACES = np.array([(-195, 0), (-100, 0), (0, 0), (130, 0), (195, 0), (50, 70), (-170, 150)])
TONE = boundary("sea", "Incoming amplitude=1e-4", "Incoming period=20")


class Coast(ProgramTest):
    def error(self, degrees, reflection, *keys):
        self.solve(*COAST, f"Output/Probes={points(PLACES)}", "Output/Analysis start=260", *keys)
        across = NUMBER * np.sin(np.radians(degrees)) * PLACES[:, 1]
        expected = np.abs(np.exp(-1j * across) + reflection * np.exp(1j * across))
        return shown(keys[-1], np.abs(np.abs(self.amplitudes()[1][0]) / 1e-4 - expected).max() / 2)

    def test_an_oblique_tone_has_its_amplitude_all_along_a_coast(self):
        for degrees in (-60, -160, -90):
            self.assertLess(self.error(degrees, 1, *TONE,
                                       f"Boundaries/sea/Incoming direction={degrees}"), 0.01)

    def test_so_has_one_by_expressions_or_in_time_alone(self):
        cosine, sine = np.cos(np.radians(-60)), np.sin(np.radians(-60))
        wave = f"1e-4*min(t/60, 1)*sin(2*pi/20*(t - ({cosine}*x + ({sine})*y)/{SPEED}))"
        self.assertLess(self.error(-60, 1, *boundary(
            "sea", f"Incoming elevation={wave}",
            f"Incoming velocity={cosine * SPEED / 2}*{wave}; {sine * SPEED / 2}*{wave}")), 0.01)
        self.assertLess(self.error(-60, 1, *boundary(
            "sea", "Incoming elevation=1e-4*min(t/40, 1)*sin(2*pi*t/20)",
            "Incoming direction=-60")), 0.01)

    def test_a_quay_reflects_by_the_angle(self):
        cosine = np.sin(np.radians(50))
        self.assertLess(self.error(
            -50, (3 * cosine - 1) / (3 * cosine + 1), *TONE,
            "Boundaries/sea/Incoming direction=-50",
            *boundary("coast", "Condition=impedance", "Reflection coefficient=0.5")), 0.01)

    def test_a_wave_from_the_land_is_refused(self):
        self.assertIn("try 240", self.refusal(*COAST, "Output/Probes=0, 0", *TONE,
                                              "Boundaries/sea/Incoming direction=60"))


class Breakwater(ProgramTest):
    def test_the_diffraction_is_that_of_sommerfeld(self):
        xs = np.r_[lines(-210, -30, 6), -6, 0, 6, lines(30, 210, 6)]
        mesh = block_mesh(self.folder / "breakwater.msh", xs, xs[2:],
                          is_cut=lambda x, y: y == 0 and x < 0)
        x, y = np.meshgrid([-190, -100, -20, 60, 190], [-100, 15, 90, 190])
        for degrees in (90, 50, 125):
            self.solve(*WATER, mesh, "End time=400", "Output/Analysis start=280", *TONE,
                       f"Boundaries/sea/Incoming direction={degrees}", "Discretization/Degree=4",
                       "Boundaries/sea/Target reflection=1e-3", "Output/Frequencies=0.05",
                       *boundary("breakwater", "Faces=screen", "Condition=wall"),
                       f"Output/Probes={points(np.c_[x.flat, y.flat])}")
            heights = np.abs(self.amplitudes()[1][0]) / 1e-4
            expected = np.abs(exact.sommerfeld(NUMBER, np.radians(degrees), x, y)).ravel()
            shown("of the incident wave", np.abs(heights - expected).max())
            errors = np.abs(heights / expected - 1)
            self.assertLess(shown("behind", errors[y.ravel() > 0].max()), 0.03)


class Sea(ProgramTest):
    def test_a_directional_sea_has_its_height_direction_and_spreading(self):
        self.solve(*WATER, *box([0, 0], [200, 150], [12, 9]), "End time=1200",
                   "Output/Analysis start=200", "Output/Probes=100, 70",
                   *boundary("sea", "Incoming spectrum=jonswap", "Incoming height=1e-3",
                             "Incoming period=20", "Incoming direction=35",
                             "Incoming spreading=25"))
        maps = meshio.read(self.folder / "output/maps.0.0.vtu").point_data
        heights = maps["significant_height"][maps["layer"] == 0]
        self.assertLess(shown("Hs", np.abs(heights / 1e-3 - 1).max()), 0.01)
        t, eta, u, v = self.table("output/probes.csv").T
        flux = np.mean((eta * (u + 1j * v))[t > 200]) / np.mean(eta[t > 200]**2) * 2 / SPEED
        self.assertAlmostEqual(np.degrees(np.angle(flux)), 35, delta=3)
        self.assertAlmostEqual(np.degrees(np.sqrt(2 * (1 - abs(flux)))), 25, delta=3)

    def test_sound_enters_at_any_direction_in_a_flow_and_in_finite_elements(self):
        tone = ["End time=9", "Output/Frequencies=0.8", "Output/Analysis start=6",
                *boundary("air", "Incoming amplitude=1", "Incoming period=1.25")]
        for direction, flow, keys in (
                ((200,), 0.3, ["Medium/Mean flow=0.3, 0"]),
                ((30,), 0, ["Discretization/Method=finite element",
                            "Boundaries/air/Target reflection=1e-2", "Output/Echo meter=false"]),
                ((30, 40), 0, [*box([-0.5] * 3, [0.5] * 3, [3] * 3), "Output/Echo meter=false",
                               "Boundaries/air/Target reflection=1e-2",
                               "Discretization/Degree=4"])):
            turn, tilt = np.radians([*direction, 0][:2])
            unit = np.cos(tilt) * np.array([np.cos(turn), np.sin(turn), np.tan(tilt)])
            places = np.array([(0, 0, 0), (0.3, -0.4, 0.2)])
            self.solve(*tone, *keys, f"Output/Probes={points(places[:, :len(direction) + 1])}",
                       f"Boundaries/air/Incoming direction={', '.join(map(str, direction))}")
            first, second = self.amplitudes()[1][0]
            self.assertAlmostEqual(abs(first), 1, delta=0.01)
            phase = 1.6 * np.pi * unit @ places[1] / (1 + flow * unit[0])
            self.assertLess(abs(second / first - np.exp(-1j * phase)), 0.02)

    def test_a_wall_that_cannot_be_matched_draws_a_warning(self):
        self.solve("End time=0.1", *boundary("walls", "Faces=ymin, ymax", "Condition=wall"),
                   *boundary("air", "Incoming amplitude=1", "Incoming period=1",
                             "Incoming direction=20"), warning="reflection out there is missing")
