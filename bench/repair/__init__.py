"""The repair benchmark, and the best known scores that it measures against."""
