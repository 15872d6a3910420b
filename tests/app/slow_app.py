"""`compliance app`, but the check of endless.xlsx never ends. Its workers import this too."""

from compliance.app import checking
from compliance.cli import launch

check_one = checking.check_one


def check_or_spin(document, *arguments, **settings):
    while document.name == "endless.xlsx":
        pass
    return check_one(document, *arguments, **settings)


checking.check_one = check_or_spin
if __name__ == "__main__":
    launch()
