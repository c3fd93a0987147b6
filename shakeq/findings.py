"""A job's findings on the terminal."""

from collections import Counter
from collections.abc import Mapping, Sequence

from workers.findings.ranking import NOTHING, SHOWN

Row = Mapping[str, str]


def print_findings(findings: Sequence[Row]) -> None:
    if findings[0]["kind"] == NOTHING:
        print(f"Findings: {findings[0]['message']}.")
        return
    print("Findings, the gravest first")
    for row in findings[:SHOWN]:
        print(f"{row['rank']:>3}. {row['kind'].upper()}: {row['message']}")
        if row["where"]:
            print(f"     {row['where']}")
    if len(findings) > SHOWN:
        print(f"     {len(findings) - SHOWN} more are in the table findings.")


def print_tally(findings: Sequence[Row]) -> None:
    """For the end of the output, by when its top may have scrolled away."""
    if counts := Counter(row["kind"] for row in findings if row["kind"] != NOTHING):
        print("Findings, listed at the top: " + ", ".join(f"{kind} ({count})" for kind, count in counts.items()))
