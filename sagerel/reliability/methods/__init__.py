"""The methods of ``CoherentSystem``, one module a topic."""
