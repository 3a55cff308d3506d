"""Single-file HTML pages, and what Jupyter shows. Their templates, styles and scripts are the files beside these."""
