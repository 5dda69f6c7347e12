"""The probegap command, from a clone: python run.py --help"""

from probegap.cli.main import main

if __name__ == "__main__":
    main()
