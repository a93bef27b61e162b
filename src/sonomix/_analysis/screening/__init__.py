"""The search for single slips: a wrong measurement, or a wrong composition, temperature or pressure."""
