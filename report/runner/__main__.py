"""`python -m runner report` builds the report; `python -m runner lab` opens JupyterLab."""

import os
import sys

from . import BuildError, kernel, library, outline, site
from .project import Project


def lab(project: Project, flags: list[str]) -> None:
    kernel.prepare(project)
    outline.write(project.build / "outline")
    environment = project.environment(scorecard=project.site / "scorecard.csv")
    environment["GRAUNT_OUTLINE"] = str(project.build / "outline")
    as_root = ["--allow-root"] if os.geteuid() == 0 else []
    ours = [
        f"--notebook-dir={project.notebooks}",
        "--ServerApp.kernel_websocket_connection_class=runner.connection.Connection",
    ]
    command = [sys.executable, "-m", "jupyterlab", *ours, *as_root, *flags]
    os.execve(sys.executable, command, environment)


def main() -> None:
    try:
        project = Project.from_environment()
        # Otherwise the first cell after a build would wait for this link.
        library.shared(library.build("cargo", dict(os.environ)), "rustc")
        if sys.argv[1] == "lab":
            lab(project, sys.argv[2:])
        else:
            site.build(project)
    except BuildError as error:
        sys.exit(f"graunt: {error}")
    except KeyboardInterrupt:
        sys.exit("graunt: interrupted; the last report is as it was")


main()
