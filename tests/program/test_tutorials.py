"""Runs the tutorials, each of which compares itself with an exact solution.

step-1 runs in test_installation.py.
"""

import os
import re

from harness import ProgramTest


class TutorialTest(ProgramTest):
    def output(self, step, *arguments, ranks=1):
        program = os.path.join(os.environ["BUILD_DIR"], "examples", step, step)
        text = self.anechoic(*arguments, program=program, ranks=ranks).stdout
        print(text)
        return text

    def echoes(self, step, ranks=1):
        """With the lesser boundary, and with the better."""
        text = self.output(step, ranks=ranks)
        return [float(value) for value in re.findall(r"echo with .*: (\S+)", text)]


class OnSeveralRanks(TutorialTest):
    def test_step_2(self):
        order_0, order_1 = self.echoes("step-2", ranks=2)
        self.assertLess(order_1, 0.02 * order_0)


class OnOneRank(TutorialTest):
    def test_step_3(self):
        al2, pml = self.echoes("step-3")
        self.assertLess(pml, 0.02 * al2)

    def test_step_4(self):
        condition, layer = self.echoes("step-4")
        self.assertLess(layer, 0.02 * condition)

    def test_step_5(self):
        low_order, exact = self.echoes("step-5")
        self.assertLess(exact, 0.02 * low_order)

    def test_step_6(self):
        sponge, layer = self.echoes("step-6")
        self.assertGreater(sponge, 1e-2)
        self.assertLess(layer, 2e-3)

    def test_step_7(self):
        condition, layer = self.echoes("step-7")
        self.assertGreater(condition, 3e-3)
        self.assertLess(layer, 5e-5)

    def test_step_8(self):
        condition, layer = self.echoes("step-8")
        self.assertGreater(condition, 0.1)
        self.assertLess(layer, 2e-4)

    def test_step_9(self):
        condition, layer = self.echoes("step-9")
        self.assertGreater(condition, 1)
        self.assertLess(layer, 6e-3)

    def test_step_10(self):
        plain, zone = self.echoes("step-10")
        self.assertGreater(plain, 1)
        self.assertLess(zone, 4e-3)

    def test_step_11(self):
        layer, fade = self.echoes("step-11")
        self.assertGreater(layer, 0.05)
        self.assertLess(fade, 6e-3)

    def test_step_12(self):
        for arguments in ([], ["sponge"]):
            with self.subTest(arguments=arguments):
                text = self.output("step-12", *arguments)
                requested, incident, echo, theory = map(float, re.findall(r": (\S+)", text))
                self.assertAlmostEqual(incident / requested, 1, delta=0.03)
                self.assertAlmostEqual(echo, theory, delta=4e-4)
                self.assertEqual(theory > 0.01, "sponge" in arguments)
