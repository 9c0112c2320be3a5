"""anechoic reflect, and report.html."""

import base64
import csv
import html.parser
import io
import math
import re


import matplotlib.image
import numpy as np

from harness import CASES, PULSE, ProgramTest, overrides

NAME = '=1+1, "<script>alert(1)</script>" & <b>'


class Page(html.parser.HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = [], [], ""
        self.feed(path.read_text())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("href", "src")]

    def handle_data(self, data):
        self.text += data

    def pictures(self):
        return [matplotlib.image.imread(io.BytesIO(base64.b64decode(link.split(",")[1])))
                for link in self.links]


class Reflect(ProgramTest):
    def rows(self):
        with open(self.folder / "output/reflection.csv", newline="") as file:
            rows = list(csv.reader(file))
        self.assertEqual(rows[0], ["boundary", "frequency", "angle", "reflection"])
        return rows[1:]

    def test_the_condition_alone_reflects_the_square_of_a_tangent(self):
        result = self.anechoic("reflect", PULSE, "--continuous",
                               *overrides("Boundaries/far field/Layer=none"))
        self.assertIn("60 deg", result.stdout)
        self.assertGreater(len(self.rows()), 100)
        for name, _, angle, reflection in self.rows():
            self.assertEqual(name, "far field")
            expected = math.tan(math.radians(float(angle)) / 2)**2
            self.assertAlmostEqual(float(reflection), expected, 5)
        self.assertEqual({path.name for path in (self.folder / "output").iterdir()},
                         {"reflection.csv", "report.html"})

    def test_a_tank_has_its_theory(self):
        self.anechoic("reflect", CASES / "flume.prm", "--frequencies", 1 / 2.2987, ranks=2)
        self.assertEqual([row[0] for row in self.rows()], ["wave maker", "beach"])
        # This is what linear theory gives for kh = 1 and a layer of one wavelength and strength 4.
        self.assertAlmostEqual(float(self.rows()[1][3]), 3.5e-4, 5)

    def test_bad_lists_are_refused(self):
        for option in (["--angles", "90"], ["--frequencies", "1,0"], ["--frequencies", "nan"]):
            self.assertIn(option[0], self.anechoic("reflect", PULSE, *option, status=2).stderr)

    def test_names_stay_text(self):
        case = self.write("<i>.prm", "subsection Initial state\nset Pressure = (x<y)*(y>0)\nend\n"
                          f"subsection Boundaries\nsubsection {NAME}\nend\nend\n")
        self.anechoic("reflect", case, "--angles", "0,30")
        self.assertEqual({row[0] for row in self.rows()}, {"'" + NAME})
        self.anechoic(case)
        page = Page(self.folder / "output/report.html")
        self.assertFalse({"script", "b"} & set(page.tags))
        for text in (NAME, "<i>.prm", "(x<y)*(y>0)"):
            self.assertIn(text, page.text)


class Report(ProgramTest):
    def page(self, *sections):
        page = Page(self.folder / "output/report.html")
        for section in ("Domain", "Snapshots", "Predicted reflection", *sections):
            self.assertIn(section, page.text)
        self.assertTrue(all(link.startswith("data:image/png") for link in page.links))
        self.assertNotRegex((self.folder / "output/report.html").read_text(),
                            r'[ML"]-?nan\b[ "]|\d -?nan')
        return page

    def test_a_snapshot_shows_the_pulse_where_it_is_on_any_number_of_ranks(self):
        keys = overrides("Initial state/Pressure=2^(-64*((x - 0.5)^2 + (y + 0.25)^2))",
                         "End time=1")
        self.anechoic(PULSE, *keys)
        page = self.page("The probes", "The energy")
        self.assertEqual(len(re.findall(r"t = \S+: the pressure", page.text)), 6)
        pictures = page.pictures()
        redness = pictures[-6][:, :, 0] - pictures[-6][:, :, 2]
        rows, columns = np.nonzero(redness > 0.8 * redness.max())
        self.assertAlmostEqual(-1.5 + 3 * columns.mean() / redness.shape[1], 0.5, delta=0.02)
        self.assertAlmostEqual(1.5 - 3 * rows.mean() / redness.shape[0], -0.25, delta=0.02)
        self.anechoic(PULSE, *keys, ranks=2)
        self.assertLess(np.abs(self.page().pictures()[-1] - pictures[-1]).max(), 0.02)

    def test_the_snapshots_and_the_animation_show_a_late_and_brief_wave(self):
        self.solve("End time=40", "Source/Point=0, 0",
                   "Source/Volume rate=(t - 30)*exp(-((t - 30)/0.3)^2)")
        text = self.page("in the course of the run").text
        times = [float(time) for time in re.findall(r"t = (\S+): the pressure", text)]
        self.assertEqual(times[-1], 40)
        self.assertGreaterEqual(len(times), 5)
        self.assertLess(np.abs(np.array(times[:-1]) - 30.5).max(), 2)
        source = (self.folder / "output/report.html").read_text()
        self.assertGreaterEqual(source.count('class="still"'), 8)
        self.assertGreaterEqual(source.count('class="bar"'), len(times))

    def test_a_box_is_cut_through_its_middle(self):
        self.anechoic(CASES / "pulse-3d.prm",
                      *overrides("End time=0", "Output/Field interval=never"))
        self.assertRegex(self.page("On the plane z = 0.").text, r"pressure from -1 \(blue\)")

    def test_compare_shows_convergence(self):
        self.anechoic("compare", CASES / "papers/eriksson-table-8.1.prm", "--refinements", 1)
        self.page("Convergence", "final_p")

    def test_a_run_that_diverges_says_so(self):
        self.anechoic(PULSE, *overrides("Boundaries/far field/Layer=perturbative",
                                        "Boundaries/far field/Order=2"), status=3)
        self.page("the solution diverged")
