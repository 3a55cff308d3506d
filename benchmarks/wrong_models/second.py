"""More wrong models. These were written after the yards were finished, by someone who had not seen them."""
