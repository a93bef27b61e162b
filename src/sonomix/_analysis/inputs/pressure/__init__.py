"""What follows from measurements over a range of pressure."""
