"""Tools of which there are several."""

from dataclasses import replace

import numpy as np

from pcsched.model.faults import Fault
from pcsched.model.tables import Columns, twins
from pcsched.model.work import Work
from pcsched.wording import listed


def with_tool_counts(
    work: Work, tools: Columns, faults: list[Fault], warnings: list[Fault]
) -> Work:
    faults += twins("Tools", tools, "Tool")
    count, known = dict(zip(tools["Tool"], tools["Count"], strict=True)), {*work.tools, None}
    if unknown := [row for row, name in enumerate(tools["Tool"]) if name not in known]:
        names = listed([tools["Tool"][row] for row in unknown])
        message = f"No product or order has the Tool {names}, so its Count is not used."
        warnings.append(Fault(message, "Tools", unknown[0], "Tool"))
    return replace(work, tool_count=np.array([count.get(t) or 1 for t in work.tools], np.int64))
