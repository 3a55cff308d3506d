"""`certify`: a plan with a proof that a referee can check without trusting Blockyard."""
