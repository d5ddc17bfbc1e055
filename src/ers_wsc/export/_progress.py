"""Create the progress bar for the commands that write an output."""

import shutil
from typing import Any

from tqdm import tqdm


def progress_bar(*, is_shown: bool, **options: Any) -> tqdm:
    # Without an explicit size, tqdm draws nothing on a terminal that reports no size.
    width, height = shutil.get_terminal_size()
    return tqdm(ncols=width - 1, nrows=height, disable=not is_shown, leave=False, **options)
