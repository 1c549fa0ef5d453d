"""Until `build` asks the hub for its report."""

from bridge.verification.report import Report


def describe_report(report: Report) -> dict[str, object]:
    return {**report.to_json(), "before_repair": None, "lines": report.lines()}
