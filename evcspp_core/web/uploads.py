"""Hand an uploaded file to readers, which take paths."""

import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from streamlit.runtime.uploaded_file_manager import UploadedFile


@contextmanager
def on_disk(upload: UploadedFile) -> Iterator[Path]:
    """The file under its own name, for messages, less anything that could name another folder."""
    name = re.sub(r'[\\/:*?"<>|\x00-\x1f]', "_", upload.name)[-80:].strip(". ") or "upload"
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder, name)
        path.write_bytes(upload.getvalue())
        yield path
