"""The equations that are fitted to the data."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Model:
    """A fitted equation, as the report and ``explain`` describe it."""

    name: str
    title: str
    equation: str
    remark: str


# fmt: off
MODELS = {model.name: model for model in [
    Model(
        "redlich_kister", "Redlich–Kister equation",
        r"Y = x_1 x_2 \sum_k A_k (x_1 - x_2)^k, \quad s = \sqrt{\frac{\sum r^2}{n - m}}",
        "Fitted by least squares to the n mixtures of each isotherm. Unless their number m is fixed, terms "
        "are added, up to seven, while an F-test finds that the next one helps (at 5 %) or the next two do "
        "(at 1 %). In the fit over all temperatures each coefficient is a polynomial in T − 298.15 K.",
    ),
]}
# fmt: on
