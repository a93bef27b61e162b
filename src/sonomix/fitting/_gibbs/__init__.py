"""One Gibbs energy over temperature and pressure, fitted to all that was measured of one liquid."""
