"""What every layer needs: checks, errors, random numbers and compiling."""
