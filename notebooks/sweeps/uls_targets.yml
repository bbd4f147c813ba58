# The calibrated factors for five targets. Run the study once first: every target reuses its responses.
notebook: 02_uls_calibration
grid:
  target_pf: [1.0e-3, 3.0e-4, 1.0e-4, 3.0e-5, 1.0e-5]
