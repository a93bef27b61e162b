"""Random studies in random layouts read back unchanged, and damaged files give a result or a refusal."""

import csv
import io
from contextlib import suppress

import numpy as np
import openpyxl
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from support import BUTANOL_DODECANE, INPUTS, ROOT

import sonomix
from sonomix._readers import Content

MASSES = np.array([74.1216, 170.33484])

# A header, the factor from SI, and the decimals.
DENSITIES = [
    ("rho/(kg/m3)", 1, 2),
    ("Dichte [g/cm³]", 1e-3, 5),
    ("d (g/mL)", 1e-3, 5),
    ("10^-3 rho/kg m-3", 1e-3, 5),
]
SPEEDS = [
    ("u/(m/s)", 1, 1),
    ("c (m s-1)", 1, 1),
    ("Velocidad del sonido (km/s)", 1e-3, 4),
    ("v [cm/s]", 100, 0),
]
COMPOSITIONS = {
    "x1": lambda x: x,
    "x(dodecane)": lambda x: 1 - x,
    "mol% 1-butanol": lambda x: 100 * x,
    "w2": lambda x: (1 - x) * MASSES[1] / (x * MASSES[0] + (1 - x) * MASSES[1]),
}


@st.composite
def saved_studies(draw):
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    temperatures = 278.15 + 5 * np.sort(random.choice(12, draw(st.integers(2, 4)), replace=False))
    x = np.sort(random.choice(1001, draw(st.integers(2, 7)), replace=False)) / 1000
    shape = (temperatures.size, x.size)
    values = [random.uniform(650, 1500, shape).round(2), random.uniform(900, 1900, shape).round(1)]
    units = [draw(st.sampled_from(DENSITIES)), draw(st.sampled_from(SPEEDS))]
    scale, celsius = draw(st.sampled_from(list(COMPOSITIONS))), draw(st.booleans())
    form = draw(st.sampled_from([",", ";", "\t", "xlsx"]))
    comma = form != "," and draw(st.booleans())

    def number(value, decimals):
        text = f"{value:.{decimals}f}"
        return float(text) if form == "xlsx" and not comma else text.replace(".", "," if comma else ".")

    def warmth(t):
        return number(temperatures[t] - 273.15 * celsius, 2)

    def label(t):
        return f"{warmth(t)} {'°C' if celsius else 'K'}"

    def cell(k, t, i):
        return number(values[k][t, i] * units[k][1], units[k][2])

    ts, points, names = range(shape[0]), range(shape[1]), [unit[0] for unit in units]
    first = [number(COMPOSITIONS[scale](each), 9) for each in x]
    layout = draw(
        st.sampled_from(["long", "blocks", "headed blocks", "by property", "by temperature", "apart"])
    )
    rows = [["Results of run 7"], []] if draw(st.booleans()) else []
    if layout == "long":
        rows += [["t/°C" if celsius else "T/K", scale, *names]]
        rows += [[warmth(t), first[i], cell(0, t, i), cell(1, t, i)] for t in ts for i in points]
    elif layout.endswith("blocks"):
        for t in ts:
            head, state = [[scale, *names]], [[f"T = {label(t)}"]]
            rows += [[], *state, *head] if layout == "headed blocks" else head * (t == 0) + state
            rows += [[first[i], cell(0, t, i), cell(1, t, i)] for i in points]
    elif layout == "apart":
        for k in (0, 1):
            rows += [
                [names[k]],
                [scale, *map(label, ts)],
                *([first[i], *(cell(k, t, i) for t in ts)] for i in points),
                [],
            ]
    else:
        order = (
            [(k, t) for k in (0, 1) for t in ts]
            if layout == "by property"
            else [(k, t) for t in ts for k in (0, 1)]
        )
        top = [names[k] * (t == 0) if layout == "by property" else label(t) * (k == 0) for k, t in order]
        rows += [["", *top], [scale, *(label(t) if layout == "by property" else names[k] for k, t in order)]]
        rows += [[first[i], *(cell(k, t, i) for k, t in order)] for i in points]
    rows += [["Standard uncertainty: u(T) = 0.01 K"]] * draw(st.booleans())
    rows = [[""] * draw(st.shared(st.integers(0, 2), key="margin")) + row for row in rows]
    expected = [[temperatures[t], x[i], values[0][t, i], values[1][t, i]] for t in ts for i in points]
    if form == "xlsx":
        book, data = openpyxl.Workbook(), io.BytesIO()
        for row in rows:
            book.active.append([each if each != "" else None for each in row])
        book.save(data)
        return data.getvalue(), expected
    text = io.StringIO()
    csv.writer(text, delimiter=form, lineterminator=draw(st.sampled_from(["\n", "\r\n"]))).writerows(rows)
    return text.getvalue().encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))), expected


@settings(max_examples=200, deadline=None, derandomize=True)
@given(saved_studies())
def test_a_study_reads_back_unchanged(saved):
    (study,) = sonomix.read(Content("study", saved[0]), BUTANOL_DODECANE)
    found = np.column_stack([study.temperature, study.mole_fractions[:, 0], *study.measured.values()])
    assert list(study.measured) == ["density", "sound_speed"]
    assert_allclose(found[np.lexsort(found.T[1::-1])], saved[1], rtol=1e-12, atol=1e-8)


SAMPLES = [
    path.read_bytes() for path in (*sorted(INPUTS.iterdir()), ROOT / "tests" / "data" / "small_thermoml.xml")
]
SCRAPS = [
    b"",
    b"\n",
    b'"',
    b",",
    b";",
    b"\t",
    b"-",
    b"9",
    b"0",
    b"1e999",
    b"\xff",
    b"\0",
    b"<",
    b"T = 5 K",
    b" ",
    b"x2",
    b"#",
]


@settings(max_examples=300, deadline=None, derandomize=True)
@given(
    st.sampled_from(range(len(SAMPLES))),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 12), st.sampled_from(SCRAPS)), min_size=1, max_size=4),
    st.integers(0, 9),
)
def test_a_damaged_file_gives_a_result_or_a_refusal(sample, damages, depth):
    data = SAMPLES[sample]
    for place, length, scrap in damages:
        start = int(place**2 * len(data))  # mostly near the header
        data = data[:start] + scrap + data[start + length :]
    with suppress(sonomix.SonomixError):
        for study in sonomix.read(Content("damaged", data), BUTANOL_DODECANE):
            assert np.allclose(study.mole_fractions.sum(axis=1), 1)
            assert np.isfinite(study.temperature + study.pressure).all()
            assert depth or sonomix.analyze(study).to_dict()["studies"][0]["points"]
