"""The echo meter and tune, as a user meets them."""

import subprocess
import sys

from harness import CASES, PULSE, ROOT, ProgramTest, overrides

FAR = "Boundaries/far field/"
QUIET = ("Output/Field interval=never", "Initial state/Pressure=2^(-25*((x - 0.1)^2 + y^2))")
WEAK = (*QUIET, FAR + "Strength=2")
OBSTACLE = ["/dev/null", *overrides(
    "End time=5", "Mesh/Generator=hyper_shell", "Mesh/Refinements=1", "Output/Field interval=never",
    "Mesh/Generator arguments=0, 0 : 0.4 : 1.5 : 8 : true", "Boundaries/body/Faces=0",
    "Boundaries/body/Condition=wall", "Boundaries/open/Target reflection=1e-3",
    "Initial state/Pressure=(y - 0.5)*2^(-((x - 0.69)^2 + (y - 0.5)^2)/0.0169)",
    "Discretization/Check resolution=false")]


class OnOneRank(ProgramTest):
    def echo_of_compare(self, *case):
        self.anechoic("compare", *case, "--output", "compared")
        return self.table("compared/comparison.csv")[0, 4]

    def test_a_run_prints_and_records_its_echo(self):
        printed = self.anechoic(PULSE, *overrides(*WEAK)).stderr
        summary = self.summary()
        echo = summary["echo"]
        line = f"measured {echo['measured']:.1e}, predicted {echo['predicted']:.1e}, target 0.0001"
        for text in (printed, (self.folder / "output/report.html").read_text()):
            self.assertIn(line, text)
            self.assertIn(f"the highest frequency is {summary['highest_frequency']:.3g}", text)
            self.assertIn("the measured echo of", text)
        self.assertIn("the measured echo of", summary["warnings"][-1])
        self.assertEqual([side["side"][9:] for side in echo["sides"]],
                         ["x = -1", "x = 1", "y = -1", "y = 1"])

        self.assertIn("not measured",
                      self.anechoic(PULSE, *overrides(FAR + "Condition=wall", FAR + "Layer=none",
                                                      FAR + "Width=auto")).stderr)
        echo = self.summary()["echo"]
        self.assertEqual([echo[key] for key in ("target", "predicted", "measured")], [None] * 3)

    def test_shipped_cases_end_without_a_warning(self):
        for name in ("composite-beach", "duct", "harbour", "hump", "pulse-over-wall"):
            self.anechoic(CASES / f"{name}.prm", *overrides("Output/Field interval=never"))
            self.assertIsNotNone(self.summary()["echo"]["measured"], name)
            self.assertEqual(self.summary()["warnings"], [], name)

    def test_an_edge_wave_decays_in_the_harbour(self):
        self.anechoic(CASES / "harbour.prm", *overrides(
            "Boundaries/sea/Incoming amplitude=1e-9", "End time=6000", "Discretization/Degree=2",
            "Initial state/Elevation=1e-3*sin(pi*x/800)*exp(-(y/250)^2)",
            "Output/Field interval=never", "Output/Echo meter=false"))
        time, energy = self.table("output/energy.csv")[:, :2].T
        self.assertLess(energy[time > 4500].mean(), energy[(time > 1500) & (time < 3000)].mean())

    def test_the_measurement_overrules_the_prediction(self):
        brief = overrides(*QUIET, FAR + "Strength=1", "End time=0.1")
        self.assertIn("is predicted to reflect", self.anechoic("check", PULSE, *brief).stderr)
        self.assertIn("withdrawn", self.anechoic(PULSE, *brief).stderr)
        self.assertEqual(self.summary()["warnings"], [])
        self.anechoic(PULSE, *brief, *overrides("Output/Echo meter=false"))
        self.assertIn("is predicted to reflect", self.summary()["warnings"][0])

    def test_tune_thickens_a_layer_that_misses_and_no_further(self):
        self.assertGreater(self.echo_of_compare(*OBSTACLE), 3e-3)
        self.anechoic("tune", *OBSTACLE, "--output", "tuned")
        self.assertLess(self.echo_of_compare("tuned/parameters.prm"), 1e-3)
        self.anechoic("tuned/parameters.prm", "--output", "output")
        self.assertEqual(self.summary()["warnings"], [])
        cells = self.summary()["layer_cells"] // 16
        thinner = overrides(f"Boundaries/open/Cells={cells // 2}", "Boundaries/open/Width=auto")
        self.assertGreater(self.echo_of_compare("tuned/parameters.prm", *thinner), 1e-3)

    def test_tune_thins_a_layer_that_is_too_good(self):
        case = [PULSE, *overrides(*QUIET, "End time=3", FAR + "Target reflection=1e-3")]
        self.anechoic("tune", *case, "--output", "tuned")
        self.assertIn("set Cells = 1\n", (self.folder / "tuned/parameters.prm").read_text())
        self.assertLess(self.echo_of_compare("tuned/parameters.prm"), 1e-3)
        self.assertIn("cannot measure", self.anechoic("tune", CASES / "flume.prm", status=2).stderr)

    def test_a_sample_of_the_campaign_keeps_the_promises(self):
        result = subprocess.run([sys.executable, "-B", ROOT / "benchmarks/campaign.py",
                                 "--count", "6", "--jobs", "1"], capture_output=True, text=True)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)


class OnSeveralRanks(ProgramTest):
    def test_the_reading_survives_a_resume_on_other_ranks(self):
        elements = ("Discretization/Method=finite element", "Discretization/Degree=2",
                    "Discretization/Time step=0.1", "Mesh/Cells=4, 4", FAR + "Strength=1",
                    FAR + "Target reflection=0.1")
        for keys in (("Medium/Mean flow=0.4, 0",), elements):
            case = [PULSE, *overrides(*WEAK, *keys, "End time=3")]
            self.anechoic(*case, "--output", "whole")
            self.anechoic(*case, *overrides("End time=1.5"), ranks=3)
            self.anechoic(*case, "--resume", ranks=2)
            whole, resumed = self.summary("whole")["echo"], self.summary()["echo"]
            for expected, found in zip([whole, *whole["sides"]], [resumed, *resumed["sides"]]):
                self.assertAlmostEqual(found["measured"] / expected["measured"], 1, delta=1e-6)
