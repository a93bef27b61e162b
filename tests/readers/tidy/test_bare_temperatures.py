"""A column headed only t, against the temperature that a title states."""

import pytest

TITLE = "Ethanol (1) + water (2) at 298.15 K\n"


def table(header, values, fractions=(0, 0.3, 0.6, 1)):
    rows = (f"{x},{997 - 212 * x:.1f},{value}\n" for x, value in zip(fractions, values, strict=True))
    return f"x1,rho,{header}\n" + "".join(rows)


def warnings(study):
    return {each.code for each in study.findings if each.severity == "warning"}


@pytest.mark.parametrize(
    "times", [(285.8, 298.1, 331.4, 389.6), (21.5, 55.2, 43.0, 30.9), (95, 610, 720, 140)]
)
def test_flow_times_are_not_the_temperature(read, times):
    titled = read(TITLE + table("t", times))
    by_option = read(table("t", times), "ethanol", "water", temperature=298.15)
    for study in (titled, by_option):
        assert study.temperature.tolist() == [298.15] * 4
        assert "not_a_temperature" in warnings(study)


def test_a_unit_or_a_declaration_settles_it(read):
    values = (285.8, 298.1, 331.4, 340.0)
    assert read(TITLE + table("T/K", values)).temperature.tolist() == list(values)
    assert read(TITLE + table("t", values), columns={"t": "temperature"}).temperature.tolist() == list(values)


@pytest.mark.parametrize(
    ("values", "fractions", "is_doubted"),
    [
        ((298.14, 298.15, 298.17, 298.16), (0, 0.3, 0.6, 1), False),
        ((298.15, 298.15, 308.15, 308.15), (0, 1, 0, 1), False),
        ((288.15, 298.15, 308.15, 318.15), (0.3,) * 4, False),
        ((303.15,) * 4, (0, 0.3, 0.6, 1), True),
    ],
)
def test_isotherms_stay_temperatures(read, values, fractions, is_doubted):
    study = read(TITLE + table("T", values, fractions))
    assert study.temperature == pytest.approx(values)
    assert ("title_overruled" in warnings(study)) == is_doubted
