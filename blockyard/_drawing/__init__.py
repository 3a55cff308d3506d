"""What figures and pages share. Matplotlib and Jinja are loaded only when something is drawn."""
