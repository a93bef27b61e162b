"""The bibliography."""

REFERENCES = {
    "isotopes": (
        "J. D. Pandey, N. K. Soni, S. K. Vishwakarma and R. Kanaoujiya, Effect of isotopy on the "
        "thermodynamic and thermoacoustical properties of solutions."
    ),
}
