"""From a study to its properties, fits and findings. Nothing here knows of files or presentation."""
