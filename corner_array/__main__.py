"""python -m corner_array is the command corner-solve."""

from ._cli import main

if __name__ == "__main__":
    main(prog_name="corner-solve")
