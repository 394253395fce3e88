"""The methods of ``MonomialIdeal``, one module a topic."""
