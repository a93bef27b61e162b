"""Whose share a column of composition is."""

import pytest
from numpy.testing import assert_allclose
from readers.made_up_study import codes

from sonomix import SonomixError


@pytest.mark.parametrize(
    ("caption", "ethanol"),
    [
        ("{(1 - x) water + x ethanol}", 0.2),
        ("water + ethanol (x is the mole fraction of ethanol)", 0.2),
        ("water + ethanol, dried to a low mass fraction of ethanol", 0.8),
    ],
)
def test_a_caption_says_whose_fraction_x_is(read, caption, ethanol):
    assert_allclose(read(f"{caption}\nT/K;x;rho\n298.15;0.2;960\n").mole_fractions[0, 1], ethanol)


@pytest.mark.parametrize(
    "text",
    [
        "water + glycine\nm/(mol/kg),rho\n0.1,1000.2\n",
        "water (1) + glycine (2)\nm2/(mol/kg),rho\n0.1,1000.2\n",
        "Component 1,glycine\nComponent 2,water\nm×10³ (mol/kg),rho\n100,1000.2\n",
        "glycine in water\nm×10⁻³ (mol/kg),rho\n100,1000.2\n",
        "glycine in water\nm = 0.1 mol/kg\nu,rho\n1502,1000.2\n",
    ],
)
def test_molalities(read, text):
    study = read(text, temperature=298.15)
    assert study.title == ("water + glycine" if text.startswith("water") else "glycine + water")
    assert study.solute.name == "glycine"
    solute = study.components.index(study.solute)
    assert_allclose(study.mole_fractions[0, solute], 0.1 / (0.1 + 1000 / 18.01528))
    assert ("power_of_ten_reversed" in codes(study)) == ("⁻³" in text)


@pytest.mark.parametrize("names", [("oil=100", "oil=200"), ("oil=100", "Oil=100"), ("water", "H2O")])
def test_one_component_twice_is_refused(read, names):
    with pytest.raises(SonomixError, match="the same component"):
        read("T/K,x1,rho\n298.15,0.2,960\n", *names)
