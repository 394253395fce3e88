"""Systems that build their diagrams from a definition; ``systems`` is their catalog."""
