"""`python -m stokes_lab course DIR` copies out the manual, the notebooks and the lessons."""

import argparse
import sys
from pathlib import Path


def copy_course(folder: Path) -> None:
    """A file that is there already may hold someone's work, so it stays."""
    ours = Path(__file__).with_name("course")
    for source in sorted(file for file in ours.rglob("*") if file.is_file()):
        path = folder / source.relative_to(ours)
        path.parent.mkdir(parents=True, exist_ok=True)
        if not path.exists():
            path.write_bytes(source.read_bytes())
        elif path.read_bytes() != source.read_bytes():
            print(f"warning: {path} differs from ours, and stays.", file=sys.stderr)


def main() -> None:
    parser = argparse.ArgumentParser("python -m stokes_lab", description=__doc__)
    parser.add_argument("command", choices=["course"])
    parser.add_argument("folder", metavar="DIR", type=Path)
    folder: Path = parser.parse_args().folder
    try:
        copy_course(folder)
    except OSError as error:
        sys.exit(f"stokes_lab: {error.filename}: {error.strerror}.")
    print(f"Copied the course to {folder}. Start with {folder / 'stokes-lab-manual.html'}.")


if __name__ == "__main__":
    main()
