"""What the commands share: their flags, their output, and how they end."""
