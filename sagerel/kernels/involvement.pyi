from sagerel.kernels.diagram import Diagram

class Involvement:
    """Selects among the minimal vectors of a monotone diagram, without listing them."""

    def __init__(self, diagram: Diagram) -> None: ...
    def above(self, component: int, least: int, greatest: int) -> Diagram:
        """Return "above a minimal vector whose ``component`` is in this positive range"."""
