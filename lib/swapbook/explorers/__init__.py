"""Explorers: sliders wired to formulas and charts, in one module for each notebook.

Each public function of those modules builds one explorer; show it as a cell's last line.
"""
