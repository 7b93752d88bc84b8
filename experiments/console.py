"""Notices go to stderr, around any progress bar."""

import sys

from tqdm import tqdm


def notice(message: str) -> None:
    tqdm.write(message, file=sys.stderr)


def progress_bar(total: int, title: str) -> tqdm:
    return tqdm(
        total=total,
        desc=title,
        bar_format="{desc} {percentage:3.0f}%|{bar:20}| {elapsed}{postfix}",
        mininterval=0.1 if sys.stderr.isatty() else 10,  # a log file keeps every redraw
        miniters=0,
        dynamic_ncols=True,
    )
