"""The defining constants of the SI that the theories use."""

AVOGADRO = 6.02214076e23
BOLTZMANN = 1.380649e-23
PLANCK = 6.62607015e-34
GAS_CONSTANT = AVOGADRO * BOLTZMANN
