"""Checkpoints, signals and --resume."""

import os
import resource
import signal
import subprocess
import time
import xml.etree.ElementTree as ElementTree

import numpy as np

from harness import CASES, PULSE, ProgramTest, channel, overrides

HUMP = "2^(-16*((x - 0.2)^2 + y^2))"
TIMES = ["Output/Probe interval=0.1", "Output/Field interval=0.5"]
SOUND = [f"Initial state/Pressure={HUMP}", "Output/Probes=0.9, 0.3; -0.5, -0.9"]
STRIP = [*SOUND, "Mesh/Periodic=y", "Boundaries/open/Condition=exact", "Medium/Mean flow=0.2, 0.1"]
DIFFERENCES = ["Discretization/Method=finite difference", "Mesh/Cells=24, 24"]
LINE = ["Dimension=1", "Medium/Viscosity=0.05", "Medium/Mean flow=0.3", "Output/Probes=0.9",
        "Initial state/Pressure=2^(-64*x^2)", "Boundaries/open/Condition=exact"]
ELEMENTS = ["Discretization/Method=finite element", "Discretization/Time step=0.05",
            "Discretization/Degree=2", "Discretization/Solver tolerance=1e-11",
            "Boundaries/open/Cells=2"]
DIRECT = ["Discretization/Time scheme=bdf2", "Boundaries/open/Layer=perturbative",
          "Boundaries/open/Order=2", "Boundaries/open/Strength=0.01",
          "Boundaries/open/Second integral=direct"]
TANK = ["Equations=free surface", "Mesh/Lower corner=0", "Mesh/Upper corner=2", "Output/Probes=1",
        "Boundaries/in/Faces=xmin", "Boundaries/in/Incoming amplitude=0.01",
        "Boundaries/in/Incoming period=1", "Boundaries/out/Faces=xmax",
        "Discretization/Solver tolerance=1e-9", "Medium/Viscosity=1e-4"]
LONG = ["End time=100", "Output/Field interval=20"]


class Resume(ProgramTest):
    def expect_same_results(self, tolerance=1e-12):
        for name in ("probes.csv", "energy.csv"):
            whole, resumed = self.table(f"whole/{name}"), self.table(f"output/{name}")
            self.assertEqual(whole.shape, resumed.shape)
            self.assertGreater(np.abs(whole[:, 1:]).max(), 0)
            np.testing.assert_allclose(resumed, whole, rtol=1e-12,
                                       atol=tolerance * np.abs(whole[:, 1:]).max())
        self.assertEqual(self.frame_times("whole"), self.frame_times("output"))
        self.assertEqual(self.summary("whole")["steps"], self.summary()["steps"])
        self.assertEqual(self.summary()["status"], "done")

    def frame_times(self, folder):
        tree = ElementTree.parse(self.folder / folder / "solution.pvd")
        return [float(entry.attrib["timestep"]) for entry in tree.iter("DataSet")]

    def start(self, *arguments, **options):
        process = subprocess.Popen([os.environ["ANECHOIC"], *map(str, arguments)], cwd=self.folder,
                                   stderr=subprocess.PIPE, text=True, **options)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def wait_for_rows(self, process, count):
        path = self.folder / "output/probes.csv"
        while not path.exists() or path.read_text().count("\n") < count:
            self.assertIsNone(process.poll())
            time.sleep(0.002)

    def test_every_solver_goes_on_to_a_later_time(self):
        for name, keys, ranks, tolerance in [
            ("collocation", [*SOUND, "Medium/Mean flow=0.3, 0.2"], 3, 1e-12),
            ("exact", STRIP, 2, 1e-12),
            ("water", ["Equations=shallow water", f"Initial state/Elevation=0.2*{HUMP}",
                       "Medium/Gravity=1", "Output/Probes=0.9, 0"], 2, 1e-12),
            ("differences", STRIP + DIFFERENCES, 1, 1e-12),
            ("blocks", [*STRIP, *DIFFERENCES, "Discretization/Time scheme=lobatto"], 1, 1e-12),
            ("exponentials", LINE, 1, 1e-12),
            ("quadrature", [*LINE, "Discretization/Kernel=convolution quadrature"], 1, 1e-10),
            ("exact elements", LINE + ELEMENTS[:-1], 2, 1e-10),
            ("wave blocks", [*SOUND, *DIFFERENCES, "Equations=wave",
                             "Discretization/Time scheme=lobatto"], 1, 1e-12),
            ("direct integral", SOUND + ELEMENTS + DIRECT, 2, 1e-10),
            ("elements", [*SOUND, *ELEMENTS, "Boundaries/open/Incoming pressure=sin(t - x)",
                          "Boundaries/open/Incoming velocity=sin(t - x); 0"], 2, 1e-11),
            ("flow", [*SOUND, *ELEMENTS, "Equations=low mach", "Medium/Viscosity=0.01",
                      "Medium/Mean flow=0.1, 0"], 2, 1e-9),
            ("channel", [*ELEMENTS[:-1], *channel("low mach")], 2, 1e-9),
            ("gas", channel("compressible"), 2, 1e-11),
            ("tank", TANK, 2, 1e-8),
            ("two phases", [*TANK, "Medium/Air density=0.002", "Medium/Mean flow=0.1",
                            "Boundaries/in/Incoming amplitude=0.02", "Mesh/Row height=0.03",
                            "Discretization/Solver tolerance=1e-11"], 2, 1e-7),
        ]:
            with self.subTest(name):
                case = ["/dev/null", *overrides(*TIMES, *keys)]
                self.anechoic(*case, *overrides("End time=2"), "--output", "whole")
                self.anechoic(*case, *overrides("End time=1"))
                self.anechoic(*case, *overrides("End time=2"), "--resume", ranks=ranks)
                self.expect_same_results(tolerance)

    def test_a_signal_saves_the_run_between_two_steps(self):
        case = [PULSE, *overrides(*LONG, "Mesh/Refinements=1", "Output/Echo meter=false")]
        self.anechoic(*case, "--output", "whole")
        for flags, number, rows in [([], signal.SIGTERM, 10), (["--resume"], signal.SIGINT, 300)]:
            process = self.start(*case, *flags)
            self.wait_for_rows(process, rows)
            process.send_signal(number)
            self.assertEqual(process.wait(), 4)
            self.assertEqual(self.summary()["status"], "stopped")
        self.assertIn("--overwrite", self.anechoic(*case, status=2).stderr)
        self.anechoic(*case, "--resume")
        self.expect_same_results(0)

    def test_the_last_checkpoint_opens_after_a_kill_at_any_moment(self):
        case = [PULSE, *overrides("End time=20", "Output/Field interval=1",
                                  "Output/Checkpoint interval=0.07")]
        self.anechoic(*case, "--output", "whole", *overrides("Output/Checkpoint interval=never"))
        self.assertFalse((self.folder / "whole/checkpoint.bin").exists())
        for rows in (5, 20, 35, 50, 65):
            process = self.start(*case, *(["--resume"] if rows > 5 else []))
            self.wait_for_rows(process, rows)
            process.kill()
            process.wait()
        self.anechoic(*case, "--resume", *overrides("Output/Checkpoint interval=auto"))
        self.expect_same_results(0)

    def test_the_reflection_is_measured_across_the_break(self):
        case = [CASES / "composite-beach.prm", *overrides(
            "Boundaries/sea/Incoming elevation=", "Boundaries/sea/Incoming amplitude=1e-5",
            "Boundaries/sea/Incoming period=2", "Output/Probes=0.2; 0.6; 1")]
        self.anechoic(*case, "--output", "whole")
        self.anechoic(*case, *overrides("End time=25"))
        self.anechoic(*case, "--resume")
        self.assertAlmostEqual(self.summary()["reflection"]["coefficient"],
                               self.summary("whole")["reflection"]["coefficient"], 10)

    def test_damage_and_other_cases_are_refused_and_nothing_is_lost(self):
        self.assertIn("there is no", self.anechoic(PULSE, "--resume", status=2).stderr)
        self.anechoic(PULSE, *overrides("End time=1"))
        before = {path: path.read_bytes() for path in (self.folder / "output").iterdir()}
        for key, hint in [("Medium/Sound speed=2", "was '1'"), ("End time=0.5", "at t = 1 already"),
                          ("Boundaries/far field/Strength=1", "different case"),
                          ("Relaxation/zone/Rate=1", "different case")]:
            self.assertIn(hint, self.anechoic(PULSE, "--resume", *overrides(key), status=2).stderr)

        checkpoint, probes = (self.folder / "output" / n for n in ("checkpoint.bin", "probes.csv"))
        good = before[checkpoint]

        def flipped(at):
            return good[:at] + bytes([good[at] ^ 1]) + good[at + 1:]
        for path, content, hint in [
                (checkpoint, b"", "damaged"), (checkpoint, good[:len(good) // 2], "damaged"),
                (checkpoint, flipped(5000), "damaged"), (checkpoint, flipped(-100), "damaged"),
                (checkpoint, good.replace(b"point 2\n", b"point 3\n", 1), "format"),
                (probes, before[probes][:-50], "rows would be lost")]:
            path.write_bytes(content)
            self.assertIn(hint, self.anechoic(PULSE, "--resume", status=2).stderr)
            path.write_bytes(before[path])
        self.assertEqual({path: path.read_bytes() for path in before}, before)

        self.anechoic("output/parameters.prm", "--resume", "--output", "output",
                      *overrides("End time=1.5"))
        checkpoint.write_bytes(b"the user's own")
        self.anechoic(PULSE, status=2)
        self.anechoic(PULSE, "--overwrite")

    def test_a_checkpoint_that_does_not_fit_leaves_the_last_one(self):
        case = [PULSE, *overrides("Output/Field interval=never", "Mesh/Refinements=3")]
        self.anechoic(*case, *overrides("End time=0.1"))
        checkpoint = self.folder / "output/checkpoint.bin"
        good = checkpoint.read_bytes()
        limit = (len(good) - 1000,) * 2
        process = self.start(*case, "--resume", *overrides("End time=0.2"),
                             preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, limit))
        self.assertIn("cannot write", process.stderr.read())
        self.assertEqual(process.wait(), 1)
        self.assertEqual(checkpoint.read_bytes(), good)
        self.assertEqual(list((self.folder / "output").glob("*.part")), [])

    def test_a_run_that_goes_on_is_unfinished_and_keeps_others_out(self):
        self.anechoic(PULSE, *overrides("End time=1"))
        process = self.start(PULSE, "--resume", *overrides("End time=1e5"))
        self.wait_for_rows(process, 20)
        for words in (["run", "--overwrite"], ["run"], ["compare"], ["reflect"], ["tune"]):
            self.assertIn("another run", self.anechoic(*words, PULSE, status=2).stderr)
        process.kill()
        process.wait()
        self.assertIn("stopped at t = 1 of", self.anechoic(PULSE, status=2).stderr)

    def test_a_signal_during_the_set_up_leaves_the_earlier_results(self):
        self.anechoic(PULSE, *overrides("End time=1"))
        before = {path: path.read_bytes() for path in (self.folder / "output").iterdir()}
        os.mkfifo(self.folder / "slow.prm")
        process = self.start("slow.prm")
        with open(self.folder / "slow.prm", "w") as case:
            process.send_signal(signal.SIGTERM)
            case.write(PULSE.read_text())
        self.assertEqual(process.wait(), 4)
        self.assertEqual({path: path.read_bytes() for path in before}, before)

    def test_one_block_in_time_goes_on_after_a_signal(self):
        case = [CASES / "papers/frenander-advection.prm", *overrides(
            "Mesh/Cells=2000", "Discretization/Time step=0.005", "Output/Probes=0.5",
            "Output/Probe interval=0.005", "Output/Field interval=0.005")]
        self.anechoic(*case, "--output", "whole")
        process = self.start(*case)
        self.wait_for_rows(process, 4)
        process.send_signal(signal.SIGTERM)
        self.assertEqual(process.wait(), 4)
        moved = self.anechoic(*case, "--resume", *overrides("End time=2"), status=2)
        self.assertIn("its end cannot move", moved.stderr)
        self.anechoic(*case, "--resume")
        self.expect_same_results()

    def test_a_scheme_with_equal_steps_keeps_its_step(self):
        case = ["/dev/null", *overrides(
            *STRIP, *DIFFERENCES, "Discretization/Time scheme=lobatto", "Output/Field interval=9",
            "Output/Probe interval=never", "Discretization/Time step=0.25")]
        self.anechoic(*case)
        refused = self.anechoic(*case, "--resume", *overrides("End time=1.6"), status=2)
        self.assertIn("multiple of 0.25", refused.stderr)
        self.anechoic(*case, "--resume", *overrides("End time=1.5"))
