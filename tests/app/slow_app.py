"""`compliance app`, but the check of endless.xlsx never ends. Its workers import this too."""

import time

from compliance.app import checking
from compliance.cli import launch

check_one = checking.check_one


def check_or_hang(document, *arguments, **settings):
    while document.name == "endless.xlsx":
        time.sleep(0.05)
    return check_one(document, *arguments, **settings)


checking.check_one = check_or_hang
if __name__ == "__main__":
    launch()
