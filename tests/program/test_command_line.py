"""Commands, flags, messages and exit statuses."""

import json
import os
import re
import signal
import subprocess

from harness import CASES, PULSE, ROOT, ProgramTest, overrides


class CommandLine(ProgramTest):
    def test_help_and_version(self):
        self.assertIn("check", self.anechoic("--help").stdout)
        self.assertRegex(self.anechoic("--version").stdout, r"^anechoic \d+\.\d+\.\d+\n$")

    def test_mistakes_on_the_command_line_are_bad_input(self):
        for arguments, hint in [((), "--help"), (("chek", PULSE), "run, check"),
                                (("missing.prm",), "cannot read"), ((PULSE, "--fast"), "--fast"),
                                ((PULSE, "--set", "Mesh/Cells"), "Mesh/Refinements=2"),
                                (("parameters", "--format", "xml"), "json")]:
            self.assertIn(hint, self.anechoic(*arguments, status=2).stderr)

    def test_bad_input_names_file_line_key_and_remedy_and_writes_nothing(self):
        case = self.write("bad.prm", "\nsubsection Initial state\n  set Pressure = 1/x\nend\n")
        message = self.anechoic(case, status=2).stderr
        self.assertRegex(message, r"^error: bad.prm:3: Initial state/Pressure: .*division by zero")
        self.assertFalse((self.folder / "output").exists())

    def test_check_reports_and_writes_nothing(self):
        report = self.anechoic("check", PULSE, *overrides("Mesh/Refinements=1")).stdout
        for fact in [f"{24 * 24 * 36 * 3} DoFs", "MB", "time step", "pml outside the side x = -1"]:
            self.assertIn(fact, report)
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_a_run_shows_progress_unless_it_is_quiet(self):
        self.assertRegex(self.anechoic(PULSE).stderr, r"t = .* of 6 .* remaining")
        quiet = self.anechoic("run", "--quiet", PULSE, "--output", "a b")
        self.assertEqual(quiet.stdout + quiet.stderr, "")
        self.assertEqual(self.summary("a b")["status"], "done")

    def test_every_shipped_case_runs_without_a_warning(self):
        cases = sorted(CASES.rglob("*.prm"))
        self.assertGreaterEqual(len(cases), 5)
        for case in cases:
            with self.subTest(case.name):
                warnings = self.anechoic("check", case).stderr
                if "no-compact-support" in case.name:
                    self.assertRegex(warnings, r"^warning: .*does not vanish.*\n$")
                elif "order-2" in case.name or "oblique" in case.name:
                    self.assertRegex(warnings, r"^warning: .*ill-posed.*\n$")
                else:
                    self.assertEqual(warnings, "")
                # One block in time needs several steps, however short the run is.
                step = ["Discretization/Time step=auto"] if "frenander" in case.name else []
                self.anechoic(case, *overrides("End time=0.001", *step))
                self.assertGreater(self.summary()["steps"], 0)

    def test_compare_prints_rates_and_writes_its_table(self):
        case = CASES / "papers" / "eriksson-table-8.1.prm"
        result = self.anechoic("compare", case, "--refinements", 3, "--output", "a")
        self.assertRegex(result.stdout, r"cells +final_p +rate .*\n(.*\n){3} +128 +1.3\S+ +3.05 ")
        path = self.folder / "a" / "comparison.csv"
        self.assertEqual(path.read_text().splitlines()[0], "cells,final_p,final_u,max_p,max_u")
        self.assertEqual(list(self.table(path)[:, 0]), [16, 32, 64, 128])
        closed = overrides("Boundaries/right/Condition=prescribed",
                           "Comparison/Artificial boundaries=none")
        self.assertIn("no face is open", self.anechoic("compare", case, *closed, status=2).stderr)

    def test_the_manual_lists_the_keys_as_they_are(self):
        self.assertEqual(self.anechoic("parameters", "--format", "markdown").stdout,
                         (ROOT / "doc" / "parameters.md").read_text(),
                         "Run: build/anechoic parameters --format markdown > doc/parameters.md")
        keys = json.loads(self.anechoic("parameters", "--format", "json").stdout)
        self.assertEqual(keys["Boundaries"]["NAME"]["Layer"]["default"], "auto")

    def test_divergence_gives_time_and_place_and_keeps_the_results(self):
        ill_posed = overrides("Boundaries/far field/Layer=perturbative",
                              "Boundaries/far field/Order=2")
        message = self.anechoic(PULSE, *ill_posed, status=3).stderr
        time = float(re.search(r"diverged at t = ([\d.]+) near \(\S+, \S+\)", message).group(1))
        self.assertEqual(self.summary()["status"], "diverged")
        self.assertAlmostEqual(self.table("output/probes.csv")[-1, 0], time - 0.1)
        self.assertTrue((self.folder / "output" / "solution.pvd").exists())

    def test_a_step_is_refused_only_if_it_is_unstable(self):
        differences = ["Discretization/Method=finite difference", "Mesh/Cells=40, 40"]
        for case, keys, stable, unstable in [(PULSE, [], 0.02, 0.025),
                                             ("/dev/null", differences, 0.05, 0.1)]:
            for step, status in [(stable, 0), (unstable, 2)]:
                result = self.anechoic("check", case, status=status,
                                       *overrides(*keys, f"Discretization/Time step={step}"))
                self.assertRegex(result.stderr, "is unstable.*or less" if status else "^$")

    def test_input_beyond_the_limits_is_refused(self):
        for depth in range(25):
            self.write(f"{depth}.prm", f"include {depth + 1}.prm\n")
        nested = "Initial state/Pressure=" + "(" * 4000 + "x" + ")" * 4000
        generated = overrides("Mesh/Generator=Subdivided_Hyper_Cube",
                              "Mesh/Generator arguments=1000000 : 0 : 1 : false")
        long_line = overrides("Dimension=1", "Medium/Viscosity=1", "Mesh/Cells=50000000",
                              "Discretization/Degree=8")
        for arguments, hint in [(["/dev/zero"], "limit of 10 MB"), (["0.prm"], "20 deep"),
                                ([PULSE, "--set", nested], "limit of 100"),
                                ([PULSE, "--set", "Mesh/Refinements=14"], "GB"),
                                (["/dev/null", *generated], "GB"),
                                (["/dev/null", *long_line], "GB")]:
            self.assertIn(hint, self.anechoic(*arguments, status=2).stderr)

    def test_a_source_that_turns_infinite_is_named(self):
        source = overrides("Source/Pressure rate=exp(-x^2)*sqrt(1 - t + 0*x)")
        self.assertRegex(self.anechoic(PULSE, *source, status=3).stderr,
                         r"t = 1\.0.*Source/Pressure rate is not finite")

    def test_a_processor_that_is_too_old_is_named(self):
        command = [os.environ["ANECHOIC"], PULSE, *overrides("End time=1e4")]
        with subprocess.Popen(command, cwd=self.folder, text=True, stdout=subprocess.DEVNULL,
                              stderr=subprocess.PIPE) as run:
            run.stderr.read(1)
            run.send_signal(signal.SIGILL)
            self.assertIn("ANECHOIC_ARCHITECTURE", run.communicate()[1])
        self.assertEqual(run.returncode, 1)

    def test_an_unwritable_folder_or_a_full_disk_is_a_system_failure(self):
        self.assertIn("cannot write",
                      self.anechoic(PULSE, "--output", self.write("file", ""), status=1).stderr)
        (self.folder / "output").mkdir()
        (self.folder / "output" / "probes.csv").symlink_to("/dev/full")
        self.assertIn("No space left", self.anechoic(PULSE, status=1).stderr)
        with open("/dev/full", "w") as full:
            status = subprocess.call([os.environ["ANECHOIC"], "parameters"], stdout=full)
        self.assertEqual(status, 1)
