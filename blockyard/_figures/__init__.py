"""Figures for papers and slides. Matplotlib is loaded only when one is drawn."""
