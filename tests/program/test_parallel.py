"""Runs under mpirun."""

import shutil
import xml.etree.ElementTree as ElementTree

import meshio
import numpy as np

from harness import CASES, PULSE, ProgramTest, channel, overrides

FAR = "Boundaries/far field/"
OFF_CENTRE = "Initial state/Pressure=exp(-9*((x - 0.3)^2 + (y + 0.2)^2))"
SMALL_3D = ("Discretization/Degree=3", "End time=1.5", "Output/Echo meter=false")


class Parallel(ProgramTest):
    def test_one_two_and_three_ranks_agree(self):
        cases = [
            (PULSE, (OFF_CENTRE,)),
            (PULSE, (OFF_CENTRE, "Medium/Mean flow=0.5, -0.3", FAR + "PML form=transported")),
            (PULSE, (OFF_CENTRE, "Medium/Mean flow=0.5, -0.3")),
            (PULSE, ("Mesh/Periodic=y", "Source/Force=sin(x - t); x*t", FAR + "Layer=al2")),
            (PULSE, ("Mesh/Cells=1, 1", FAR + "Layer=none")),
            (PULSE, (OFF_CENTRE, "End time=1.5", FAR + "Condition=penalized", FAR + "Layer=slab")),
            (PULSE, ("Dimension=1", "Mesh/Lower corner=-1", "Mesh/Upper corner=1", "Mesh/Cells=7",
                     "Mesh/Periodic=x", "Initial state/Pressure=sin(pi*x)", "Output/Probes=0.3")),
            (PULSE, (OFF_CENTRE, "Mesh/Cells=90, 75", "Discretization/Degree=2", "End time=0.1",
                     "Output/Probe interval=0.05", FAR + "Cells=4")),
            (CASES / "duct.prm", ("End time=0.01",)),
            (PULSE, (OFF_CENTRE, "Mesh/Periodic=y", "Medium/Mean flow=0.3, 0.2", "End time=3",
                     FAR + "Condition=exact", FAR + "Layer=none",
                     "Relaxation/a/Stations=0, 0; 0.3, 0.1", "Relaxation/a/Pressure=sin(t)")),
            (PULSE, (OFF_CENTRE, "Mesh/Periodic=x", "Discretization/Method=finite difference",
                     FAR + "Condition=exact", FAR + "Layer=none")),
            (CASES / "cylinder.prm", ("End time=4",)),
            (CASES / "sediment.prm", ("End time=0.12", "Discretization/Degree=2")),
            (CASES / "aerofoil.prm", ("End time=1.5", "Discretization/Degree=2")),
            (PULSE, ("Medium/Mean flow=0.5, -0.3", "Initial state/Velocity=exp(-9*(x^2 + y^2)); 0",
                     "End time=2")),
            (CASES / "aeolian-tone-compressible.prm", ("End time=0.3", "Output/Echo meter=false")),
            ("/dev/null", (*channel("compressible"), "End time=0.5")),
            (CASES / "harbour.prm", ("End time=60",)),
            (CASES / "hump.prm", ("End time=15", "Mesh/Cells=12, 12", "Medium/Mean flow=1, 0")),
            (CASES / "pulse-3d.prm", (*SMALL_3D, "Mesh/Cells=4, 4, 4",
                                      "Medium/Mean flow=0.3, 0.2, 0.1")),
            (CASES / "pulse-3d.prm", (*SMALL_3D, "Mesh/Generator=hyper_ball", "Mesh/Refinements=1",
                                      "Mesh/Generator arguments=0, 0, 0 : 1.6 : false")),
            (CASES / "pulse-3d.prm", (*SMALL_3D, "Mesh/Generator=hyper_ball", "Mesh/Refinements=1",
                                      "Mesh/Generator arguments=0, 0, 0 : 1.6 : false",
                                      "Medium/Mean flow=0.5, 0.3, 0.2", FAR + "Cells=2",
                                      "Initial state/Velocity=exp(-4*(x^2 + y^2 + z^2)); 0; 0")),
        ]
        worst = 0
        for case, keys in cases:
            with self.subTest(case=str(case), keys=keys):
                for ranks in (1, 2, 3):
                    self.anechoic(case, "--output", ranks, ranks=ranks,
                                  *overrides(*keys, "Output/Field interval=never"))
                    self.assertEqual(self.summary(str(ranks))["ranks"], ranks)
                    self.assertAlmostEqual(self.summary(str(ranks))["echo"]["measured"] or 0,
                                           self.summary("1")["echo"]["measured"] or 0, delta=1e-10)
                for name in ("probes.csv", "energy.csv"):
                    serial = self.table(f"1/{name}")
                    scale = np.abs(serial[:, 1:]).max()
                    self.assertGreater(scale, 0)
                    for ranks in (2, 3):
                        difference = np.abs(self.table(f"{ranks}/{name}") - serial).max() / scale
                        self.assertLess(difference, 1e-11)
                        worst = max(worst, difference)
        print(f"largest relative difference: {worst:.2g}")

    def test_finite_elements_agree_on_one_and_three_ranks(self):
        elements = ("Discretization/Method=finite element", "Discretization/Degree=2",
                    "Discretization/Time step=0.1", "Discretization/Solver tolerance=1e-10")
        flow = (*elements, "Equations=low mach", "Medium/Viscosity=0.01", "End time=1.5")
        cases = [
            (PULSE, (*elements, OFF_CENTRE, FAR + "Layer=pade")),
            (PULSE, (*elements, "Mesh/Cells=1, 1", FAR + "Layer=none")),
            (PULSE, (*elements, "Dimension=1", "Mesh/Lower corner=-1", "Mesh/Upper corner=1",
                     "Mesh/Cells=7", "Mesh/Periodic=x", "Initial state/Pressure=sin(pi*x)",
                     "Output/Probes=0.3")),
            (CASES / "papers/eriksson-table-8.1.prm", (*elements, "Output/Probes=0.9")),
            (PULSE, (*flow, OFF_CENTRE, "Medium/Mean flow=0.2, 0", "Mesh/Periodic=y",
                     FAR + "Incoming amplitude=0.1", FAR + "Incoming period=1",
                     "Discretization/Linear solver=iterative")),
            (PULSE, (*flow, OFF_CENTRE, "Mesh/Periodic=x, y", "Source/Force=0.1*sin(pi*y); 0")),
            (CASES / "cylinder.prm", (*flow, "Medium/Mean flow=0.2, 0", "Output/Forces=body")),
            (CASES / "aeolian-tone.prm", (*elements, "Mesh/Refinements=0", "End time=1")),
            ("/dev/null", (*channel("low mach"), *elements)),
            ("/dev/null", (*channel("low mach"), *elements, "Boundaries/out/Condition=prescribed",
                           "Initial state/Velocity=1 - 9*(y - 0.5)*exp(-9*(x - 2)^2); 0")),
            (CASES / "hump.prm", (*elements, "End time=2", "Mesh/Cells=12, 12",
                                  "Medium/Depth=5 - 2*exp(-(x^2 + y^2)/900)")),
            (CASES / "flume.prm", ("End time=4", "Medium/Viscosity=0.1", "Mesh/Refinements=1",
                                   "Mesh/Cells=6", "Discretization/Time step=0.04",
                                   "Discretization/Solver tolerance=1e-9")),
            (CASES / "flume.prm", ("End time=0.5", "Dimension=3", "Mesh/Lower corner=0, 0",
                                   "Mesh/Upper corner=3, 1", "Mesh/Cells=4, 2",
                                   "Initial state/Elevation=0.01*x*y/3", "Output/Probes=1, 0.5",
                                   "Boundaries/wave maker/Width=2", "Boundaries/beach/Width=2",
                                   "Boundaries/sides/Condition=wall",
                                   "Discretization/Linear solver=iterative",
                                   "Discretization/Solver tolerance=1e-9")),
            (CASES / "submerged-cylinder.prm",
             ("End time=1", "Medium/Air density=1.2", "Medium/Viscosity=1", "Medium/Mean flow=0.1",
              "Output/Reflection gauges=none", "Discretization/Solver tolerance=1e-11")),
            (CASES / "pulse-3d.prm", (*flow, "Mesh/Cells=2, 2, 2", FAR + "Cells=2",
                                      "Discretization/Linear solver=iterative")),
        ]
        for case, keys in cases:
            with self.subTest(case=str(case), keys=keys):
                for ranks in (1, 3):
                    shutil.rmtree(self.folder / str(ranks), ignore_errors=True)
                    self.anechoic(case, "--output", ranks, ranks=ranks,
                                  *overrides(*keys, "Output/Echo meter=false"))
                tables = list((self.folder / "1").glob("*.csv"))
                self.assertIn("energy.csv", [path.name for path in tables])
                for path in tables:
                    serial = self.table(path)
                    difference = np.abs(self.table(f"3/{path.name}") - serial).max()
                    self.assertLess(difference, 1e-7 * np.abs(serial[:, 1:]).max(), path.name)

    def test_compare_gives_one_table_on_any_number_of_ranks(self):
        keys = overrides(OFF_CENTRE, "End time=2", "Discretization/Degree=3", FAR + "Layer=al2")
        for cells in ("8, 8", "1, 2"):
            for ranks in (1, 3):
                self.anechoic("compare", PULSE, "--output", ranks, *keys,
                              *overrides(f"Mesh/Cells={cells}"), ranks=ranks)
            serial = self.table("1/comparison.csv")
            self.assertGreater(serial.min(), 0)
            np.testing.assert_allclose(self.table("3/comparison.csv"), serial, equal_nan=False)

    def test_each_rank_holds_and_writes_only_its_share(self):
        self.anechoic(PULSE, *overrides("End time=0"), ranks=3)
        record = ElementTree.parse(self.folder / "output" / "solution-00000.pvtu")
        nodes = [len(meshio.read(self.folder / "output" / piece.get("Source")).points)
                 for piece in record.iter("Piece")]
        self.assertEqual(sum(nodes), 144 * 36)
        self.assertLess(max(nodes), sum(nodes) / 2)

    def test_the_memory_of_the_assemblers_follows_repartitioning(self):
        result = self.anechoic("--gtest_filter=DistributedMemory.*", "--gtest_color=no", ranks=3,
                               program="ANECHOIC_TESTS")
        self.assertEqual(result.stdout.count("[  PASSED  ] 1 test"), 3)

    def test_the_assemblers_agree_with_one_rank(self):
        result = self.anechoic("--gtest_filter=OnAllRanks.*", "--gtest_color=no", ranks=3,
                               program="ANECHOIC_TESTS")
        self.assertEqual(result.stdout.count("[  PASSED  ] 7 tests"), 3)

    def test_ranks_that_read_different_cases_are_refused(self):
        # The launcher of Open MPI 5.0.7 crashes on a list of commands, so a shell varies the case.
        command = 'exec "$ANECHOIC" "$0" --set "End time=1.${OMPI_COMM_WORLD_RANK:-$PMI_RANK}"'
        result = self.anechoic("-c", command, PULSE, ranks=3, status=2, program="sh")
        self.assertIn("different cases", result.stderr)

    def test_a_failure_on_one_rank_is_reported_once(self):
        for key, status in [("Initial state/Pressure=sqrt(2.9 - x - y)", 2), ("Mesh/Cels=1", 2),
                            ("Output/Probes=5, 5", 2), ("Discretization/Time step=0.05", 2),
                            ("Source/Pressure rate=sqrt(2.5 - x - y - t)", 3)]:
            with self.subTest(key):
                result = self.anechoic(PULSE, *overrides(key), ranks=3, status=status)
                self.assertEqual(result.stderr.count("error: "), 1)
