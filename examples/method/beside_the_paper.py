"""Plots the rule of row_stochastic.py beside the paper's, into the file that is named."""

import sys
from pathlib import Path

from row_stochastic import RowStochastic

import nashnet

game = Path(__file__).parents[1] / "paper/scenario.yaml"
mine = nashnet.solve(game, method=RowStochastic)
paper = nashnet.solve(game)
print(mine, paper, sep="\n")
mine.plot(paper).savefig(sys.argv[1], dpi=80)
