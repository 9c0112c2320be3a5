"""Seeded random cases that are unlike the pulse benchmark."""

import math
import random
from dataclasses import dataclass, field

SHAPES = ["box"] * 8 + ["strip"] * 3 + ["duct"] * 5 + ["disc"] * 4 + ["obstacle"] * 4 + ["cube"]
KINDS = ["sound"] * 6 + ["water"] * 2 + ["elements"] * 2
WAVES = ["pulse", "packet", "dipole", "tone", "chirp", "burst"]
MEDIA = [(1.0, 1.0, 1.0), (343.0, 1.2, 0.05), (1500.0, 1000.0, 200.0)]


@dataclass
class RandomCase:
    """Its lengths are multiples of `length`, which is half the narrow side of the region."""

    seed: int
    keys: list[str] = field(default_factory=list)
    traits: list[str] = field(default_factory=list)
    target: float = 0
    length: float = 1
    speed: float = 1
    half_widths: list[float] = field(default_factory=lambda: [1, 1])

    def set(self, key: str, *values: object) -> None:
        self.keys.append(f"{key}={', '.join(map(str, values))}")


def choose_medium(case: RandomCase, draw: random.Random, is_water: bool) -> None:
    if not is_water:
        case.speed, density, case.length = draw.choice(MEDIA)
        case.set("Medium/Sound speed", case.speed)
        case.set("Medium/Density", density)
        return
    case.speed, case.length = math.sqrt(9.81 * 2), 500
    case.set("Equations", "shallow water")
    bed = draw.choice(["flat", "slope", "bank"])
    case.traits.append(f"water, {bed}")
    case.set("Medium/Depth", {"flat": "2", "slope": f"2 + {draw.uniform(0.2, 0.9):.2f}*y/500",
                              "bank": "2 - 0.8*exp(-((x - 100)^2 + y^2)/150^2)"}[bed])


def choose_mesh(case: RandomCase, draw: random.Random, shape: str, cells: int) -> None:
    length = case.length
    if shape == "disc":
        case.set("Mesh/Generator", "hyper_ball_balanced")
        case.set("Mesh/Generator arguments", f"0, 0 : {length}")
        case.set("Mesh/Refinements", 1 if cells < 8 else 2)
    elif shape == "obstacle":
        case.set("Mesh/Generator", "hyper_shell")
        case.set("Mesh/Generator arguments", f"0, 0 : {0.35 * length} : {1.7 * length} : 8 : true")
        case.set("Mesh/Refinements", 1 if cells < 5 else 2)
        case.set("Boundaries/body/Faces", 0)
        case.set("Boundaries/body/Condition", "wall")
    else:
        aspects = {"strip": [3, 5, 10], "duct": [1, 2, 4], "cube": [1]}
        aspect = draw.choice(aspects.get(shape, [1, 1, 2]))
        case.half_widths = [aspect, 1, 1] if shape == "cube" else [aspect, 1]
        case.traits.append(f"{aspect}:1")
        case.set("Dimension", len(case.half_widths))
        case.set("Mesh/Lower corner", *(-length * half for half in case.half_widths))
        case.set("Mesh/Upper corner", *(length * half for half in case.half_widths))
        case.set("Mesh/Cells", *(int(cells * half) for half in case.half_widths))


def choose_walls_and_flow(case: RandomCase, draw: random.Random, shape: str,
                          most_mach: float) -> None:
    mach = 0.0
    if shape in ("box", "strip", "duct") and draw.random() < 0.5:
        mach = round(draw.uniform(0.05, most_mach), 2)
        case.set("Medium/Mean flow", mach * case.speed, 0)
        case.traits.append(f"Mach {mach}")
    walls = {"duct": "ymin, ymax", "cube": "ymin, zmin"}.get(shape)
    if shape in ("box", "strip") and draw.random() < 0.4:
        walls = "ymin" if mach else draw.choice(["ymin", "xmin, ymin"])
        case.traits.append("walls")
    if walls:
        case.set("Boundaries/walls/Faces", walls)
        case.set("Boundaries/walls/Condition", "wall")


def choose_waves(case: RandomCase, draw: random.Random, shape: str, spacing: float,
                 is_water: bool) -> None:
    """The spacing is that of the nodes, over the length."""
    wave = draw.choice(WAVES[:3] if is_water else WAVES)
    case.traits.append(wave)
    width = min(spacing * draw.uniform(2.2, 4), 0.22)
    room = [max(half - 4.6 * width, 0.05) for half in case.half_widths]
    centre = [draw.uniform(-reach, reach) for reach in room]
    if shape == "obstacle":
        angle = draw.uniform(0, 2 * math.pi)
        centre = [0.8 * math.cos(angle), 0.8 * math.sin(angle)]
    offsets = [f"(({axis} - ({at * case.length:.6g}))/{width * case.length:.6g})"
               for axis, at in zip("xyz", centre)]
    pattern = f"2^(-({' + '.join(offset + '^2' for offset in offsets)}))"
    if wave == "packet":
        pattern += f"*cos({draw.uniform(0.8, 1.6):.2f}*{draw.choice(offsets)})"
    if wave == "dipole" or (wave == "tone" and draw.random() < 0.3):
        pattern += f"*{draw.choice(offsets)}"
    phase = f"({draw.uniform(0.2, 1.2) * case.speed / (width * case.length):.6g}*t)"
    signal = {"tone": f"sin({phase})*(1 - exp(-({phase}/6)^2))",
              "chirp": f"sin({phase}*(0.3 + 0.6*tanh({phase}/40)))*(1 - exp(-({phase}/6)^2))",
              "burst": f"sin({phase})*exp(-({phase}/4 - 3)^2)"}.get(wave)
    if signal:
        case.set("Source/Pressure rate", f"{pattern}*{signal}")
    elif is_water:
        case.set("Initial state/Elevation", f"{draw.choice([1e-4, 1e-3, 0.02])}*{pattern}")
    else:
        case.set("Initial state/Pressure", pattern)


def random_case(seed: int) -> RandomCase:
    draw = random.Random(seed)
    case = RandomCase(seed)
    shape = draw.choice(SHAPES)
    kind = "sound" if shape == "cube" else draw.choice(KINDS)
    has_elements = kind == "elements" and shape in ("box", "duct")
    degree = draw.randint(2, 4) if has_elements or shape == "cube" else draw.randint(2, 8)
    is_costly = has_elements or shape == "cube"
    cells = 12 // degree + 1 if is_costly else max(round(draw.uniform(20, 30) / degree), 3)
    case.traits += [shape, f"{'elements' if has_elements else 'degree'} {degree}"]
    case.set("Discretization/Degree", degree)
    if has_elements:
        case.set("Discretization/Method", "finite element")

    choose_medium(case, draw, kind == "water")
    choose_mesh(case, draw, shape, cells)
    choose_walls_and_flow(case, draw, shape, 0.6 if kind == "water" or has_elements else 0.9)
    choose_waves(case, draw, shape, 2 / (cells * (degree - has_elements)), kind == "water")
    case.target = 10.0 ** -draw.randint(2, 4 if is_costly else 8)
    case.set("Boundaries/open/Target reflection", case.target)
    distance = draw.uniform(2, 3) if is_costly else draw.uniform(3, 6)
    end_time = (distance + case.half_widths[0] / 2) * case.length / case.speed
    case.set("Comparison/Extension", case.length)
    case.set("End time", end_time)
    case.set("Output/Probe interval", end_time / 60)
    case.set("Output/Field interval", "never")
    return case
