"""The bibliography."""

REFERENCES = {
    "isotopes": (
        "J. D. Pandey, N. K. Soni, S. K. Vishwakarma and R. Kanaoujiya, Effect of isotopy on the "
        "thermodynamic and thermoacoustical properties of solutions."
    ),
    "pressure": (
        "J. D. Pandey and V. K. Singh, Estimation of pressure dependent thermodynamic properties of binary "
        "liquid mixtures using Flory's statistical theory developed for high pressure."
    ),
    "debye": (
        "V. K. Singh, P. Tripathi and A. K. Singh, Estimation of effective Debye temperature of some liquids "
        "and their isotopes by acoustic method."
    ),
    "ternary": (
        "A. Awasthi, B. S. Tripathi and A. Awasthi, Thermal expansivity of ternary liquid mixtures: "
        "application of hard-sphere models and Flory's statistical theory (2010)."
    ),
    "butanol": (
        "N. Awasthi, Prediction of molecular interactions in binary system from 288.15 to 318.15 K by "
        "ultrasonic speed and isentropic compressibility, Res. J. Pharm. Biol. Chem. Sci. 12 (2021), "
        "doi:10.33887/rjpbcs/2021.12.6.3."
    ),
    "archive": "NIST Thermodynamics Research Center, ThermoML Archive, doi:10.18434/mds2-2422.",
}
