"""The far field, in time and as a directivity."""

import numpy as np

import exact_waves as exact
from harness import ProgramTest, boundary, box, points, shown

GROUND = boundary("ground", "Faces=ymin", "Condition=wall") + ["Boundaries/air/Faces=rest"]


def pulse_at(centre, amplitude=1):
    squares = " + ".join(f"({name} - {x})^2" for name, x in zip("xyz", centre))
    return f"Initial state/Pressure={amplitude}*exp(-16*({squares}))"


class Pulse(ProgramTest):
    def error(self, dimension, centre, listeners, *keys, images=(), flow=0, amplitude=1):
        self.solve(pulse_at(centre, amplitude), f"Output/Far field={points(listeners)}", *keys)
        rows = self.table("output/far_field.csv")
        errors = []
        for column, x in zip(rows[:, 1:].T, np.array(listeners)):
            times = rows[::5, 0]
            drift = np.outer(times, np.eye(len(x))[0]) * flow
            expected = sum(
                sign * np.array([exact.pulse(dimension, 16, np.linalg.norm(x - origin - d),
                                             np.array([t]))[0]
                                 for t, d in zip(times, drift)])
                for sign, origin in ((1, centre), *images))
            errors.append(np.abs(column[::5] / amplitude - expected).max() / np.abs(expected).max())
        return shown(f"{dimension}D {' '.join(keys)[:60]}", max(errors))

    def test_in_2d(self):
        listeners = [(1.5, 0.4), (-2, 2), (0.3, -3)]
        self.assertLess(self.error(2, (0.1, -0.05), listeners, "End time=6"), 1e-3)
        self.assertLess(self.error(2, (0.1, -0.05), [(60, 80)], "End time=6"), 1e-3)

    def test_in_3d(self):
        self.assertLess(self.error(
            3, (0, 0, 0), [(8, 5, 3), (2, 0, 0), (0, 0, 400)], *box([0] * 3, [0.9] * 3, [4] * 3),
            "End time=3", "Boundaries/air/Faces=rest", "Output/Echo meter=false",
            *boundary("mirrors", "Faces=xmin, ymin, zmin", "Condition=wall")), 1e-3)

    def test_in_axisymmetry_and_in_its_flow(self):
        half = ["Mesh/Axisymmetric=true", *box([-1, 0], [1, 1], [8, 4]), "End time=4"]
        listeners = [(5, 0), (-3, 4), (0.2, 1.5)]
        self.assertLess(self.error(3, (0.1, 0), listeners, *half), 1e-3)
        self.assertLess(self.error(3, (0.1, 0), listeners, *half, "Medium/Mean flow=0.3, 0",
                                   flow=0.3), 1e-3)

    def test_over_a_hard_ground_and_under_a_free_surface(self):
        above = [*box([-1, 0], [1, 2], [8, 8]), *GROUND, "End time=7"]
        for condition, sign in (("wall", 1), ("prescribed", -1)):
            self.assertLess(self.error(2, (0, 0.9), [(4, 1), (-1, 4)], *above,
                                       f"Boundaries/ground/Condition={condition}",
                                       images=[(sign, (0, -0.9))]), 1e-3)

    def test_in_a_flow_with_each_solver(self):
        listeners = [(3, 1), (-2, 0.5), (0, -2.5)]
        keys = ["End time=7", "Medium/Mean flow=0.4, 0"]
        self.assertLess(self.error(2, (0, 0), listeners, *keys, flow=0.4), 1e-3)
        self.assertLess(self.error(2, (0, 0), listeners, *keys, "Equations=compressible",
                                   flow=0.4, amplitude=1e-5), 1e-3)
        self.assertLess(self.error(2, (0, 0), listeners[:1], "End time=3", "Equations=low mach",
                                   "Discretization/Time step=0.01", "Discretization/Degree=4",
                                   "Discretization/Theta=0.5", "Output/Echo meter=false",
                                   "Boundaries/air/Target reflection=1e-3", amplitude=1e-5), 0.02)


class Directivity(ProgramTest):
    def test_a_cylinder_scatters_as_the_series_says(self):
        self.solve("Mesh/Generator=hyper_shell",
                   "Mesh/Generator arguments=0, 0 : 0.5 : 1.25 : 8 : true",
                   "Mesh/Refinements=1", "End time=16", "Output/Frequencies=0.8",
                   *boundary("cylinder", "Faces=0", "Condition=wall"),
                   *boundary("air", "Faces=1", "Incoming amplitude=1", "Incoming period=1.25",
                             "Incoming direction=0"),
                   "Output/Far field=arc(0, 0; 50; 0, 355; 72)")
        amplitudes = self.amplitudes("output/directivity.csv")[1][0]
        angles = np.radians(np.arange(0, 360, 5))
        expected = exact.scattered_by_cylinder(1.6 * np.pi, 0.5, 50, angles)
        self.assertLess(shown("cylinder", np.abs(exact.decibels(amplitudes / expected)).max()), 0.1)
        self.assertIn("directivity", (self.folder / "output/report.html").read_text())

    def test_a_source_at_the_surface_draws_a_warning(self):
        keys = ["End time=8", "Source/Volume rate=(t - 1.2)*exp(-((t - 1.2)/0.3)^2)",
                "Output/Far field=9, 0", "Output/Echo meter=false"]
        self.solve(*keys, "Source/Point=0.9, 0.1", warning="within about a cell of the open faces")
        self.solve(*keys, "Source/Point=0.5, 0.1")

    def test_what_has_no_free_far_field_is_refused(self):
        pulse = pulse_at((0, 0))
        self.assertIn("within the region", self.refusal(pulse, "Output/Far field=0.5, 0.2"))
        self.assertIn("behind the plane", self.refusal(pulse, *GROUND, "Output/Far field=4, -2"))
        self.assertIn("a duct", self.refusal(pulse, *GROUND, "Boundaries/ground/Faces=ymin, ymax",
                                             "Output/Far field=4, 0"))
        self.assertIn("rigid or has zero pressure", self.refusal(
            pulse, *GROUND, *boundary("ground", "Condition=impedance", "Impedance=3"),
            "Output/Far field=4, 0"))
        self.assertIn("uniform medium", self.refusal(pulse, "Medium/Sound speed=2 + y",
                                                     "Output/Far field=4, 0"))
