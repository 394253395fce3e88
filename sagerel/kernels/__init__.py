"""Compiled routines on plain integers. They use nothing from Sage."""
