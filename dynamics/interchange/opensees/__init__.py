"""Writing a case as an OpenSeesPy script. Nothing here imports OpenSees."""
