"""Keeping a child process apart from the terminal."""

import os
import subprocess
from typing import Any


def out_of_ctrl_c() -> dict[str, Any]:
    """Options for Popen. Ctrl-C then reaches only the parent, which stops its children in order."""
    if hasattr(os, "setsid"):
        return {"start_new_session": True}
    return {"creationflags": getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)}
