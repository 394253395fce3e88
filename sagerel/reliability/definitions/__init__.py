"""The general ways to define a system. Named families define theirs in ``sagerel.families``."""
