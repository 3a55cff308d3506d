"""Finding the proof in a certificate. None of this has to be trusted: `instances/check_certificate.py` checks it."""
