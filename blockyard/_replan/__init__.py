"""`replan` and `snapshot`: two ways to go on from a plan of which a part has been carried out."""
