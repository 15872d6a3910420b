"""What `verify` prints: one answer to each question, then what the report says, then the outcome."""

from compliance.cli.console import Screen
from compliance.language import tr
from compliance.verify.answers import answers, claims, conclusion
from compliance.verify.verification import Verification

_MOST_DETAILS = 12


def show_verification(verification: Verification) -> None:
    screen = Screen()
    given = list(answers(verification))
    width = max(len(answer.question) for answer in given) + 2
    for answer in given:
        screen.say(answer.text, label=answer.question.ljust(width))
        for detail in answer.details[:_MOST_DETAILS]:
            screen.say(detail, indent=width)
        if (more := len(answer.details) - _MOST_DETAILS) > 0:
            screen.say(tr("{count} more are listed under --format json.", count=more), indent=width)
    if verification.report:
        heading, caveats = claims(verification.report)
        screen.say()
        screen.say(heading, "bold")
        for caveat in caveats:
            screen.say(caveat, label="- ")
    screen.say()
    screen.say(*conclusion(verification))
