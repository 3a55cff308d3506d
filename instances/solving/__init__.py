"""What every solver shares: its settings, its answer, the incumbent and threads; and `exhaustive`, the reference."""
