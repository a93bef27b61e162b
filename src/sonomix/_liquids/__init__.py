"""Names to compounds, and what is known about pure liquids."""
