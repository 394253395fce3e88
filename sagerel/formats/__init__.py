"""Files: JSON, Open-PSA, CSV and graphs, and scripts and formulas for other programs."""
