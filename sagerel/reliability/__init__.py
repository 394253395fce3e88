"""Systems and their probabilities."""
