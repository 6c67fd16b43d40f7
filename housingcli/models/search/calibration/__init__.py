"""Parameters from targets: by the method of moments, or from `calibration.economy`."""
