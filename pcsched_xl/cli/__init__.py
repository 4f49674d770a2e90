"""The `pcsched` command."""

import io
import os
import sys
from collections.abc import Sequence

from pcsched_xl.cli.arguments import parse
from pcsched_xl.notices import Refusal

__all__ = ["main"]

BAD_INPUT, FAILED, INTERRUPTED = 2, 3, 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and give its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a console may lack a name's letters
    try:
        arguments = parse(sys.argv[1:] if argv is None else argv)
        from pcsched_xl.cli.commands import run  # after parsing, so that --help is instant

        status = run(arguments)
        sys.stdout.flush()
        return status
    except Refusal as refusal:
        for notice in refusal.notices:
            print(f"Error: {notice}", file=sys.stderr)
        for question in refusal.questions:  # its answer may be all that is lacking
            if question.is_grave and f'"{question.header}"' not in str(refusal):
                print(f"Question: {question}", *question.flags, sep="\n    ", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("Stopped. Nothing was changed.", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:  # the reader has had enough, as `head` does
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except Exception as error:
        if sys.flags.dev_mode:
            raise
        print(
            f"Error: PCSched itself failed ({type(error).__name__}: {error}). "
            'For the details to report, run it as "python -X dev -m pcsched_xl ...".',
            file=sys.stderr,
        )
        return FAILED
