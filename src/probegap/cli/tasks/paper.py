"""task=paper: every shipped experiment, the claims, and the figure of the stored records."""

from dataclasses import replace

from probegap.cli.config import spelling
from probegap.cli.config.arguments import parse
from probegap.cli.config.reading import read_request
from probegap.cli.config.request import Request
from probegap.cli.config.shipped import shipped
from probegap.cli.config.sources import experiments_in
from probegap.cli.tasks import claims, records, report
from probegap.cli.tasks import run as sweep
from probegap.runner.folder import holding

# The quickest comes first, so that there is a figure to look at while the others run.
FIRST = "knapsack"
# These take too long to run here, so they are drawn from the tables that their own runs stored.
LONG = ("study", "study_laws", "study_map")


def _study(request: Request, name: str) -> Request:
    """The shipped experiment, run with this command's workers and launcher."""
    words = ["-m", f"experiment={name}", f"out={spelling.literal(str(request.out / name))}"]
    passed_on = [f"debug={request.debug}", f"workers={request.single('workers') or 'null'}"]
    passed_on += [
        word
        for word in request.arguments.overrides
        if word.lstrip("+").startswith(("hydra/", "hydra.launcher", "hydra.searchpath"))
    ]
    arguments = replace(parse(words + passed_on), config_dirs=request.arguments.config_dirs)
    study = read_request(arguments, shipped_only=True)
    # What is stored with the results must not depend on how many cores computed them.
    return replace(study, arguments=parse(words))


def run(request: Request) -> int:
    request.accept_only()
    names = sorted(experiments_in([shipped("experiments")]), key=lambda name: name != FIRST)
    studies, code = [], 0
    for number, name in enumerate(names, start=1):
        print(f"\n[{number}/{len(names) + 1}] {name}", flush=True)
        study = _study(request, name)
        if name not in LONG:
            code = max(code, sweep.run(study))
        elif (study.out / "results.parquet").is_file():
            code = max(code, report.draw_stored(study.out))
        else:
            print(f"Left out, since it takes long. To add it, first run:\n{study.command}")
            continue
        if code > 1:
            return code
        studies.append({"href": f"{name}/report.html", "text": study.single("title") or name})
    print(f"\n[{len(names) + 1}/{len(names) + 1}] claims", flush=True)
    with holding(request.out) as folder:
        records.add_families(folder)
        records.draw(folder, f"probegap task=records out={request.out}")
    studies.append({"href": records.PAGES[0], "text": "The worst instances found"})
    return max(code, claims.run(request, studies))
