"""Warns of names and descriptions that the PDF files would print backwards or as boxes."""

from planner.schedule.handouts.pdf import is_printable
from planner.schedule.model.problem import Problem

_EXAMPLES = 3
_EXAMPLE_LETTERS = 30
_FOOTER = "Some letters in this file print backwards or as boxes. The pages for phones show and print them correctly."


def unprintable(problem: Problem) -> list[str]:
    """The texts in right-to-left alphabets such as Hebrew and Persian, or in ones that the font lacks, such as Thai."""
    texts = [problem.name, problem.currency, *problem.skills]
    texts += [name for person in problem.technicians for name in (person.name, person.shift_name)]
    texts += [machine.name for machine in problem.machines]
    texts += [leave.name for leave in problem.leaves]
    texts += [words for order in problem.orders for words in (order.name, order.description)]
    texts += [words for job in problem.jobs for words in (job.task, job.description)]
    return [words for words in dict.fromkeys(texts) if not is_printable(words)]


def alphabet_warning(problem: Problem) -> str:
    """What to tell someone who asks for a PDF. Blank if everything prints."""
    texts = unprintable(problem)
    if not texts:
        return ""
    examples = ", ".join(f"“{words[:_EXAMPLE_LETTERS]}”" for words in texts[:_EXAMPLES])
    return (
        f"The PDF files print some letters backwards or as boxes, as in {examples}. "
        "Print the pages for phones from a browser, or use the Excel workbook: both show every alphabet."
    )


def alphabet_footer(problem: Problem) -> str:
    """The same warning for whoever holds the printed page."""
    return _FOOTER if unprintable(problem) else ""
