name: Flat slabs in an earthquake
analysis:
  type: response_spectrum
  spectrum: {type: en1998, spectrum_type: 1, ground: B, ag_g: 0.24}
  behaviour_factor: 2
  accidental_eccentricity: 0.05
