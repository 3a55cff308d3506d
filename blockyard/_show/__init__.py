"""`show`: a plan as a page that plays it, as a figure, or in Jupyter."""
