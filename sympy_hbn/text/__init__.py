"""Text in and out: the notation that people write, and the stored format."""
