"""The files that a run writes."""

import subprocess
import xml.etree.ElementTree as ElementTree

import meshio
import numpy as np

from harness import CASES, PULSE, ProgramTest, channel, overrides


class Outputs(ProgramTest):
    def frames(self):
        sets = ElementTree.parse(self.folder / "output" / "solution.pvd").iter("DataSet")
        return {float(s.get("timestep")): self.folder / "output" / s.get("file") for s in sets}

    def test_histories(self):
        self.anechoic(PULSE)
        with open(self.folder / "output" / "probes.csv") as file:
            self.assertEqual(file.readline(), "time,p_0,u_0,v_0,p_1,u_1,v_1,p_2,u_2,v_2\n")
        probes = self.table("output/probes.csv")
        np.testing.assert_array_equal(probes[:, 0], 0.1 * np.arange(61))
        self.assertAlmostEqual(probes[5, 1], -0.2720080870, delta=1e-4)

        energy = self.table("output/energy.csv")[:, 1]
        self.assertAlmostEqual(energy[0], np.pi / (64 * np.log(2)), delta=1e-7)
        self.assertLess(energy[-1], 1e-4 * energy[0])

    def test_summary(self):
        self.anechoic(PULSE, *overrides("Discretization/Time step=0.0125"))
        summary = self.summary()
        expected = {"format": 1, "status": "done", "dofs": 144 * 36 * 3, "steps": 480,
                    "stages": 2400, "ranks": 1}
        self.assertEqual({key: summary[key] for key in expected}, expected)
        self.assertIn(summary["simd_lanes"], (2, 4, 8))
        self.assertEqual(set(summary["seconds"]), {"setup", "stepping", "output", "total"})

    def test_fields_open_in_an_independent_reader_with_the_layer_marked(self):
        for dim in (1, 2, 3):
            velocity = "; ".join("xyz"[:dim])
            self.anechoic(self.write("case.prm", f"set Dimension = {dim}"), *overrides(
                "End time=0.2", "Output/Field interval=0.1", "Discretization/Degree=2",
                "Medium/Density=7", "Initial state/Pressure=3*x", "Boundaries/open/Faces=rest",
                "Boundaries/open/Layer=pml", "Boundaries/open/Cells=2",
                f"Initial state/Velocity={velocity}"))
            frames = self.frames()
            self.assertEqual(list(frames), [0, 0.1, 0.2])
            frame = meshio.read(frames[0])
            np.testing.assert_allclose(frame.point_data["pressure"].ravel(), 3 * frame.points[:, 0],
                                       atol=1e-5)
            np.testing.assert_allclose(frame.point_data["velocity"], frame.points, atol=1e-5)
            distance = np.abs(frame.points).max(axis=1)
            in_layer = frame.point_data["layer"].ravel() == 1
            self.assertEqual((distance[in_layer].min(), distance[~in_layer].max()), (1, 1))

    def test_frames_keep_map_coordinates(self):
        self.anechoic("/dev/null", *overrides(
            "End time=0", "Mesh/Lower corner=512000, 6123000", "Mesh/Upper corner=512020, 6123020",
            "Mesh/Cells=16, 16", "Boundaries/open/Layer=none"))
        frame = meshio.read(self.frames()[0])
        self.assertEqual(len(np.unique(frame.points[:, 1].round(6))), 16 * 5 + 1)
        x, y = (frame.points[frame.cells_dict["quad"]] - frame.points[0]).T[:2]
        areas = (x * np.roll(y, -1, axis=0) - y * np.roll(x, -1, axis=0)).sum(axis=0) / 2
        self.assertAlmostEqual(areas.sum(), 400)
        self.assertGreater(areas.min(), 0)
        self.assertIn("nothing in this case makes a wave", self.summary()["warnings"][0])

    def test_the_list_of_frames_grows_without_being_written_again(self):
        def bytes_written():
            with open("/proc/self/io") as counts:
                return int(counts.read().split()[3])

        before = bytes_written()
        self.anechoic("/dev/null", *overrides("Dimension=1", "Output/Field interval=0.001",
                                              "Initial state/Pressure=2^(-36*x^2)"))
        self.assertEqual(len(self.frames()), 1001)
        kept = sum(file.stat().st_size for file in (self.folder / "output").iterdir())
        self.assertLess(bytes_written() - before, 1.5 * kept)

    def test_rasters_give_the_depths_of_their_ascii_grid(self):
        self.write("bed.asc", "ncols 3\nnrows 3\nxllcorner -150\nyllcorner -150\ncellsize 100\n"
                   "NODATA_value -99\n6 5 4\n7 6 3\n9 8 2\n")
        case = ["/dev/null", *overrides(
            "Equations=shallow water", "Mesh/Lower corner=-100, -90", "Mesh/Upper corner=70, 100",
            "Boundaries/coast/Condition=wall", "End time=0", "Output/Field interval=never")]

        def volume(file):
            self.anechoic(*case, *overrides(f"Medium/Depth file={file}"))
            return self.table("output/energy.csv")[0, 2]

        def convert(*words):
            subprocess.run(["gdal_translate", "-q", *words], cwd=self.folder, check=True)

        expected = volume("bed.asc")
        convert("-of", "GTiff", "bed.asc", "bed.tif")
        convert("-of", "netCDF", "-scale", "0", "1", "0", "4", "-a_scale", "0.25",
                "bed.asc", "bed.nc")
        for file in ("bed.tif", "bed.nc"):
            self.assertAlmostEqual(volume(file) / expected, 1, delta=1e-12)
        convert("-of", "VRT", "bed.tif", "pointer.tif")
        self.anechoic(*case, *overrides("Medium/Depth file=pointer.tif"), status=2)

    def test_water_has_its_own_names_and_its_reflection(self):
        keys = ("End time=23", "Mesh/Upper corner=6.28", "Mesh/Cells=8", "Output/Probes=2; 3; 4",
                "Boundaries/beach/Condition=wall", "Output/Reflection periods=2")
        result = self.anechoic(CASES / "flume.prm", *overrides(*keys))
        self.assertRegex(result.stdout + result.stderr, r"reflection (99|100|101)\S* %")
        self.assertAlmostEqual(self.summary()["reflection"]["incident_amplitude"], 0.01, delta=2e-4)
        output = self.folder / "output"
        self.assertRegex((output / "probes.csv").read_text(), "^time,eta_0,u_0,v_0,eta_1,")
        self.assertRegex((output / "energy.csv").read_text(), "^time,energy,volume,volume_error\n")
        self.assertEqual(set(meshio.read(output / "solution-00001.0.0.vtu").point_data),
                         {"head", "layer", "water_fraction", "velocity"})

    def test_a_flow_has_its_vorticity_and_its_wall_shear(self):
        for equations in ("low mach", "compressible"):
            self.anechoic("/dev/null", *overrides(*channel(equations), "End time=0",
                                                  "Initial state/Velocity=6*y*(1 - y); 0"))
            frame = meshio.read(self.folder / "output/solution-00000.0.0.vtu")
            region = frame.point_data["layer"].ravel() == 0
            y = frame.points[region, 1]
            np.testing.assert_allclose(frame.point_data["vorticity"][region, 2], 12 * y - 6,
                                       atol=1e-5)
            np.testing.assert_allclose(frame.point_data["wall_shear"][region, 0],
                                       0.12 * (np.abs(y - 0.5) > 0.4999), atol=1e-6)
            self.assertEqual("density" in frame.point_data, equations == "compressible")
            walls = self.table("output/walls.csv")
            self.assertEqual(len(walls), 2 * 19)
            np.testing.assert_allclose(walls[:, 4], 0.12)
            self.assertIn("the velocity, with the speed from",
                          (self.folder / "output/report.html").read_text())

    def test_output_can_be_turned_off(self):
        self.anechoic(PULSE, *overrides("Output/Field interval=never",
                                        "Output/Probe interval=never",
                                        "Output/Checkpoint interval=never"))
        self.assertEqual({file.name for file in (self.folder / "output").iterdir()},
                         {"parameters.prm", "summary.json", "report.html"})

    def test_the_resolved_parameters_repeat_the_run(self):
        bare = self.write("bare.prm", "subsection Initial state\nset Pressure = 9^(-x^2-y^2)\nend")
        for case, keys in [(bare, ()), (bare, ("Medium/Mean flow=0.5, 0", "Mesh/Cells=9, 5")),
                           (bare, ("Medium/Mean flow=1.5, 0.2",)),
                           (bare, ("Boundaries/open/Placement=inside",)),
                           (CASES / "cylinder.prm", ("End time=1",)), (CASES / "duct.prm", ()),
                           (CASES / "aeolian-tone.prm", ("End time=0.3", "Mesh/Refinements=0")),
                           (bare, (*channel("compressible"), "End time=0.1")),
                           (PULSE, ("Boundaries/far field/Layer=pade",)),
                           (CASES / "nest-fine.prm", ()), (CASES / "harbour.prm", ("End time=5",)),
                           (CASES / "flume.prm", ("End time=1", "Mesh/Refinements=1")),
                           (CASES / "papers" / "eriksson-table-8.2.prm", ()),
                           (CASES / "papers" / "frenander-table-4.1.prm", ())]:
            with self.subTest(keys):
                self.anechoic(case, "--output", "first", *overrides(*keys))
                self.anechoic("first/parameters.prm", "--output", "second")
                self.assertNotIn("auto", (self.folder / "first" / "parameters.prm").read_text())
                for name in ("parameters.prm", "energy.csv", "probes.csv"):
                    self.assertEqual((self.folder / "first" / name).read_text(),
                                     (self.folder / "second" / name).read_text())

    def test_a_run_does_not_write_over_its_input(self):
        case = self.write("parameters.prm", "# mine\nset End time = 0")
        for command in ("run", "check"):
            self.assertIn("its own input",
                          self.anechoic(command, case, "--output", ".", status=2).stderr)
        self.assertIn("# mine", (self.folder / case).read_text())
        record = self.write("probes.csv", "0, 0\n9, 1\n")
        nested = overrides(f"Boundaries/far field/Incoming file={record}")
        self.assertIn("own input", self.anechoic(PULSE, *nested, "--output", ".", status=2).stderr)
        self.assertEqual((self.folder / record).read_text(), "0, 0\n9, 1\n")
