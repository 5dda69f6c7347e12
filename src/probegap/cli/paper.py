"""task=paper: every shipped experiment, the claims, and the figure of the stored records."""

from dataclasses import replace

from probegap.cli import claims, records, sweep
from probegap.cli.config import Request, read_request, shipped
from probegap.cli.folder import holding

# The quickest comes first, so that there is a figure to look at while the others run.
FIRST = "knapsack"


def run(request: Request) -> int:
    request.accept_only()
    files = sorted(
        shipped("experiments").glob("*.yaml"), key=lambda file: (file.stem != FIRST, file.stem)
    )
    passed_on = [
        word for word in request.words if word.lstrip("+").startswith(("workers=", "hydra"))
    ]
    studies, code = [], 0
    for number, file in enumerate(files, start=1):
        print(f"\n[{number}/{len(files) + 1}] {file.stem}", flush=True)
        words = ["-m", f"experiment={file.stem}", f"out={request.out / file.stem}"]
        study = replace(read_request([*words, *passed_on]), words=words)
        code = max(code, sweep.run(study))
        if code > 1:
            return code
        studies.append(
            {"href": f"{file.stem}/report.html", "text": study.single("title") or file.stem}
        )
    print(f"\n[{len(files) + 1}/{len(files) + 1}] claims", flush=True)
    with holding(request.out) as folder:
        records.add_families(folder)
        records.draw(folder, f"probegap task=records out={request.out}")
    studies.append({"href": records.PAGES[0], "text": "The worst instances found"})
    return max(code, claims.run(request, studies))
