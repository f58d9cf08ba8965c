from .dipoles import DipoleProblem


class DipoleSheet(DipoleProblem): ...
