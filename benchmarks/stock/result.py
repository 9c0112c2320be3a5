"""What a run records, its echo, and the targets."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]


@dataclass(frozen=True)
class Field:
    """The values at the nodes of the region's cells, indexed by time, node and component."""

    nodes: Values
    values: Values

    @staticmethod
    def sorted(keys: NDArray[np.int64], values: Values) -> "Field":
        """From the files of stock::record(), in an order that no mesh has a say in."""
        order = np.lexsort(keys.T[::-1])
        n_components = int(keys[:, -1].max()) + 1
        return Field(1e-6 * keys[order][::n_components, 2:4],
                     values[:, order].reshape(len(values), -1, n_components))

    def largest(self) -> float:
        """The largest length of the vector of components."""
        return float(np.linalg.norm(self.values, axis=2).max())

    def excess_pressure(self, density: int, first_momentum: int, far_pressure: float) -> "Field":
        """Of air, from its conserved variables with these indices. The energy is the last."""
        momentum = self.values[:, :, first_momentum:first_momentum + 2]
        kinetic = (momentum**2).sum(axis=2) / (2 * self.values[:, :, density])
        pressure = 0.4 * (self.values[:, :, -1] - kinetic)
        return Field(self.nodes, pressure[:, :, np.newaxis] - far_pressure)

    def __sub__(self, other: "Field") -> "Field":
        if self.values.shape != other.values.shape or np.abs(self.nodes - other.nodes).max() > 2e-6:
            raise RuntimeError("Two runs differ in the region's cells, or in their times.")
        return Field(self.nodes, self.values - other.values)


def echo(run: Field, reference: Field) -> float:
    """The largest difference in the region at any time, over the reference's largest value."""
    return (run - reference).largest() / reference.largest()


@dataclass(frozen=True)
class Target:
    name: str
    echo: float
    limit: float


@dataclass(frozen=True)
class Result:
    before: float
    after: float
    least_gain: float = 10
    targets: list[Target] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    def misses(self) -> list[str]:
        gain = Target(f"The echo was {self.before:.2e}. With the layer it", self.after,
                      self.before / self.least_gain)
        return [f"{target.name} is {target.echo:.2e}, and the target is {target.limit:.2e}."
                for target in (gain, *self.targets) if not target.echo <= target.limit]
