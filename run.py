"""Reproduce the paper: `python run.py +experiment=fig2`. With no argument, list the experiments."""

from experiments.main import main

if __name__ == "__main__":
    main()
