from .dipoles import DipoleProblem


class DipoleArray(DipoleProblem): ...
