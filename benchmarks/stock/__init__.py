"""Opens the boundaries of deal.II's own tutorials, and measures their echoes.

Each step_NN.py has two lists of edits. SETTING poses the problem and records the solution, in all
runs. OPENING is what a user of Anechoic writes, and only its lines are counted.
"""
